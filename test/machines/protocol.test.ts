import { describe, expect, it } from 'vitest';
import { ENGINE_NAMES } from '../../src/kernel/engines.ts';
import { runChannel } from './round-channel.ts';

// Every expected time is worked by hand from the figures in round-channel.ts.
describe.each(ENGINE_NAMES)('on the %s engine', (engine) => {
  it('a direct READ: command, disconnect, media, reselection, data, status', () => {
    expect(runChannel(engine, [{ name: 'a', at: 0, disk: 0, media: 5000 }]).lines()).toEqual([
      '0 a arrival',
      '0 scheduler:0.0 REQUEST',
      '0 adapter:0 DISPATCH',
      '0 bus:0 ARBITRATE',
      '1 bus:0 arbitrationTime',
      '1 adapter:0 WON',
      '1 bus:0 SELECT',
      '3 bus:0 selectionTime',
      '13 bus:0 commandTime',
      '17 bus:0 messageTime',
      '17 controller:0.0 READ',
      '17 mechanism:0.0 ACCESS',
      '17 mechanism:0.0 seekTime',
      '17 mechanism:0.0 rotationalLatency',
      '117 controller:0.0 readGap',
      '5017 mechanism:0.0 mediaTime',
      '5017 controller:0.0 ACCESS_DONE',
      '5017 bus:0 ARBITRATE',
      '5018 bus:0 arbitrationTime',
      '5018 controller:0.0 WON',
      '5018 bus:0 RESELECT',
      '5021 bus:0 reselectionTime',
      '6021 bus:0 dataTime',
      '6041 bus:0 statusTime',
      '6045 bus:0 messageTime',
      '6045 controller:0.0 DISCONNECTED',
      '6045 adapter:0 STATUS',
      '6045 adapter:0 hostLatency',
      '6045 scheduler:0.0 COMPLETED',
      '6045 a COMPLETED',
    ]);
  });

  it('a direct READ whose fetch is quick still waits out its gap', () => {
    // 17 + 100 + 1028
    expect(runChannel(engine, [{ name: 'a', at: 0, disk: 0, media: 30 }]).when('COMPLETED', 'a')).toEqual(['1145 a']);
  });

  it('a PRE-FETCH, its status, then a READ that does not touch the media', () => {
    const run = runChannel(engine, [{ name: 'a', at: 0, disk: 1, media: 5000 }], {
      access: 'read-tokens',
      hostLatencyNs: 50e3,
    });
    expect(run.lines(({ to, delay }) => to !== 'bus:0' && !/seek|rotation/.test(delay ?? ''))).toEqual([
      '0 a arrival',
      '0 scheduler:0.1 REQUEST',
      '0 adapter:0 DISPATCH',
      '1 adapter:0 WON',
      '17 controller:0.1 PRE_FETCH',
      '17 mechanism:0.1 ACCESS',
      '5017 mechanism:0.1 mediaTime',
      '5017 controller:0.1 ACCESS_DONE',
      '5018 controller:0.1 WON',
      '5045 controller:0.1 DISCONNECTED',
      '5045 adapter:0 STATUS',
      '5095 adapter:0 hostLatency',
      '5095 token:0.0 TAKE_TOKEN',
      '5096 adapter:0 WON',
      '5112 controller:0.1 READ',
      '5212 controller:0.1 readGap',
      '5213 controller:0.1 WON',
      '6240 controller:0.1 DISCONNECTED',
      '6240 adapter:0 STATUS',
      '6290 adapter:0 hostLatency',
      '6290 scheduler:0.1 COMPLETED',
      '6290 token:0.0 RELEASE_TOKEN',
      '6290 a COMPLETED',
      '6290 adapter:0 OFFER_TOKEN',
      '6290 token:0.0 PARK_TOKEN',
    ]);
  });

  it.each(['direct', 'read-tokens'])('a WRITE sends its data with the command, and needs no token (%s)', (access) => {
    const run = runChannel(engine, [{ name: 'w', at: 0, disk: 0, media: 5000, isWrite: true }], { access });
    expect([run.when('WRITE'), run.when('COMPLETED', 'w'), run.when('TAKE_TOKEN')]).toEqual([
      ['1017 w'],
      ['6045 w'],
      [],
    ]);
    expect(run.steps.find(({ delay }) => delay === 'mediaTime').before.arm).toBe('writing');
  });

  it.each([
    [
      [0, 1, 2],
      [2, 1, 0],
    ],
    [
      [2, 1, 0],
      [2, 1, 0],
    ],
    [
      [15, 0, 8],
      [0, 15, 8],
    ],
  ])('three disks that are ready at once, in the order %j, win in the order %j', (ids, winners) => {
    // The commands end at 17, 34 and 51, so all three fetches end at 5000.
    const arrivals = ids.map((disk, index) => ({ name: `d${disk}`, at: 0, disk, media: 5000 - 17 * (index + 1) }));
    expect(runChannel(engine, arrivals, { disks: 15 }).when('STATUS')).toEqual(
      winners.map((disk, index) => `${5000 + 1028 * (index + 1)} d${disk}`),
    );
  });

  it('devices that ask at one instant are in one arbitration, even if it takes no time and one asks by a timer of 0', () => {
    const timing = {
      arbitrationNs: 0,
      selectionNs: 0,
      reselectionNs: 0,
      commandNs: 0,
      statusNs: 0,
      messageNs: 0,
      dataNs: () => 1000e3,
    };
    const arrivals = [
      { name: 'low', at: 0, disk: 0, media: 500 },
      { name: 'high', at: 500, disk: 2, media: 0 },
    ];
    expect(runChannel(engine, arrivals, { timing, readGapNs: 0 }).when('STATUS')).toEqual(['1500 high', '2500 low']);
  });

  it('the host beats every disk, and does not preempt', () => {
    const run = runChannel(engine, [
      { name: 'a', at: 0, disk: 2, media: 983 },
      { name: 'b', at: 0, disk: 1, media: 1200 },
      { name: 'c', at: 1500, disk: 0, media: 9000 },
    ]);
    // a holds the bus from 1000 to 2028. Then c's command goes before b, which has waited longer.
    expect([run.when('READ')[2], run.when('STATUS')[1]]).toEqual(['2045 c', '3073 b']);
  });

  it('a disk reads on while its earlier data crosses the bus, and a third request waits for a free slot', () => {
    const run = runChannel(
      engine,
      ['a', 'b', 'c'].map((name) => ({ name, at: 0, disk: 0, media: 2000 })),
    );
    expect(run.when('ACCESS')).toEqual(['17 a', '2017 b', '4017 c']);
    expect(run.when('DISPATCH')).toEqual(['0 a', '0 b', '3045 c']);
  });

  it("a pending status goes before the disk's own data, though the data was ready first", () => {
    const run = runChannel(
      engine,
      [
        { name: 'hog', at: 0, disk: 2, media: 483 }, // fetched at 500, READ sent at 545, on the bus from 645 to 1673
        { name: 'a', at: 0, disk: 0, media: 516 }, // fetched at 550, READ sent at 595, ready at 695
        { name: 'b', at: 0, disk: 0, media: 450 }, // fetched at 1000
      ],
      { access: 'read-tokens' },
    );
    // b's status ends at 1701. The hog's Read Done found nothing to read, so b gets its READ (to 1718) before a's data.
    expect(run.when('STATUS').slice(2, 5)).toEqual(['1673 hog', '1701 b', '2746 a']);
  });

  describe('a round of Figure 4', () => {
    const arrivals = [
      { name: 'a', at: 0, disk: 1, media: 483 }, // fetched at 500
      { name: 'b', at: 0, disk: 1, media: 50 }, // 550
      { name: 'c', at: 0, disk: 0, media: 529 }, // 580
      { name: 'd', at: 0, disk: 2, media: 542 }, // 610
    ];
    const tokenMoves = (run) =>
      run.steps
        .filter(({ to }) => to.startsWith('token'))
        .map(({ timeNs, to, event }) => `${timeNs / 1e3} ${to.at(-1)} ${event.type} ${event.disk ?? ''}`.trim());

    it('one token goes up the ids, and disk 1 waits for the next round although it was ready first', () => {
      // A READ takes 17 + 100 + 1028 from the token to its status.
      expect(tokenMoves(runChannel(engine, arrivals, { access: 'read-tokens', tokens: 1 }))).toEqual([
        '528 0 TAKE_TOKEN 1',
        '1673 0 RELEASE_TOKEN',
        '1673 0 TAKE_TOKEN 2',
        '2818 0 RELEASE_TOKEN',
        '2818 0 TAKE_TOKEN 0',
        '3963 0 RELEASE_TOKEN',
        '3963 0 NEW_ROUND',
        '3963 0 TAKE_TOKEN 1',
        '5108 0 RELEASE_TOKEN',
        '5108 0 PARK_TOKEN',
      ]);
    });

    it('with two tokens each gap hides behind the other transfer', () => {
      // b's status (578) finds a token but no right; c's (608) takes the token. d's status ends at 653, a's data at 1681.
      expect(tokenMoves(runChannel(engine, arrivals, { access: 'read-tokens' }))).toEqual([
        '528 0 TAKE_TOKEN 1',
        '608 1 TAKE_TOKEN 0',
        '1681 0 RELEASE_TOKEN',
        '1681 0 TAKE_TOKEN 2',
        '2726 1 RELEASE_TOKEN',
        '2726 1 NEW_ROUND',
        '2726 1 TAKE_TOKEN 1',
        '3771 0 RELEASE_TOKEN',
        '3771 0 PARK_TOKEN',
        '4799 1 RELEASE_TOKEN',
        '4799 1 PARK_TOKEN',
      ]);
    });
  });
});
