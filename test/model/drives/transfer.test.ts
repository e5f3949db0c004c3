import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { simulate } from '../../../src/index.ts';
import { catalogueDrive } from '../../../src/model/drives/catalogue/index.ts';
import { rotatingDrive } from '../../../src/model/drives/rotating.ts';
import { runChannel } from '../../machines/round-channel.ts';
import { refusal } from '../../scratch-files.ts';

const NO_TIME = '0 s';
const phases = ['arbitration', 'selection', 'reselection', 'command', 'status', 'message', 'dataOverhead'];
const channels = {
  rate: '10 MB/s',
  hostLatency: NO_TIME,
  readGap: NO_TIME,
  timing: Object.fromEntries(phases.map((phase) => [phase, NO_TIME])),
};

describe('ibm-allicat against Reddy and Wyllie 1994', () => {
  const drive = catalogueDrive('ibm-allicat');

  it('takes its seek and 11.1 ms a track, at any angle and across cylinders', () => {
    const clock = { nowNs: 0 };
    const mechanics = drive.createMechanics(clock, () => 0.3, 0);
    for (const [index, distance] of [100, 1, 400].entries()) {
      clock.nowNs += 123_456_789;
      // The last two tracks of a cylinder and the first three of the next.
      const cylinder = [100, 102, 503][index];
      mechanics.begin({ sector: (15 * cylinder + 13) * 84, bytes: 5 * 84 * 512 } as never);
      const totalMs = (mechanics.seekNs + mechanics.rotationNs + mechanics.mediaNs) / 1e6;
      expect(totalMs).toBeCloseTo(1 + 0.3103 * Math.sqrt(distance) + 55.5, 5);
    }
  });

  // Two disks read five tracks at once: 55.5 ms on the media, and 21.504 ms on the bus.
  it.each([
    ['after-media', [77.004, 98.508]],
    ['overlapped', [55.5, 77.004]],
    ['unbuffered', [55.5, 111]],
  ])('with transfer: %s, two reads on one bus end at %j', async (transfer, endsMs) => {
    const requests = [0, 1].map((disk) => ({ name: `r${disk}`, at: NO_TIME, disk, sector: 0, size: '210 KiB' }));
    const { named } = await simulate({
      duration: '1 s',
      channels,
      disks: { perChannel: 2, model: 'ibm-allicat', transfer },
      requests,
    } as never);
    expect(named.map(({ endedMs }) => endedMs)).toEqual(endsMs.map((ms) => expect.closeTo(ms, 4)));
  });

  it('refuses tokens on a drive with no buffer', async () => {
    const scenario = {
      duration: '1 s',
      channels: { access: 'read-tokens' },
      disks: { transfer: 'unbuffered' },
      background: [{ every: '1 s' }],
    };
    expect(await refusal(simulate(scenario as never))).toMatch(/disks.transfer: .* cannot PRE-FETCH/);
  });
});

it('a host that is set to be last lets waiting data go before its next command', () => {
  // Disk 0 has the bus from 117 to 1145 µs. By then disk 1 is ready, and the host has a command for disk 2.
  const arrivals = [0, 1, 2].map((disk) => ({ name: `r${disk}`, at: [0, 20, 500][disk], disk, media: 10 }));
  const commandAt = (isHostLast: boolean) => runChannel('compiled', arrivals, { isHostLast }).when('READ').at(-1);
  expect([commandAt(false), commandAt(true)]).toEqual([`${1145 + 17} r2`, `${1145 + 1028 + 17} r2`]);
});

describe('on random rotating drives', () => {
  const us = (max: number) => fc.nat(max).map((each) => 1000 * each);
  const zone = fc.record({
    cylinders: fc.integer({ min: 1, max: 6 }),
    sectorsPerTrack: fc.integer({ min: 2, max: 30 }),
    trackSkew: fc.nat(8),
    cylinderSkew: fc.nat(12),
  });
  const models = fc.record({
    turnNs: fc.constantFrom(4e6, 11_111_111),
    heads: fc.integer({ min: 1, max: 4 }),
    zones: fc.array(zone, { minLength: 1, maxLength: 4 }),
    seeks: fc.array(us(15_000), { minLength: 24, maxLength: 24 }),
    headSwitchNs: us(3000),
    writeSettleNs: us(2000),
    cylinderSwitchNs: fc.option(us(3000), { nil: undefined }),
    zeroLatency: fc.record({ reads: fc.boolean(), writes: fc.boolean() }),
  });
  const accesses = fc.array(
    fc.record({ idleNs: fc.nat(2e7), place: fc.nat(), length: fc.nat(200), isWrite: fc.boolean() }),
    { minLength: 20, maxLength: 40 },
  );

  it('no access passes its bound, and each is positioned in the time that was foretold', () => {
    fc.assert(
      fc.property(models, accesses, ({ seeks, ...model }, drawn) => {
        const drive = rotatingDrive({ ...model, seekNs: Float64Array.from([0, ...seeks]), segments: 1 });
        const clock = { nowNs: 0 };
        const mechanics = drive.createMechanics(clock, () => 0.37, 0);
        for (const { idleNs, place, length, isWrite } of drawn) {
          const sector = place % drive.sectors;
          const sectors = 1 + (length % (drive.sectors - sector));
          const request = { sector, bytes: 512 * sectors, isWrite } as never;
          const foretoldNs = mechanics.positioningNs(request, (clock.nowNs += idleNs));
          mechanics.begin(request);
          const tookNs = mechanics.seekNs + mechanics.rotationNs + mechanics.mediaNs;
          const boundNs = drive.bounds.accessNs(512 * sectors, isWrite, sector + sectors);
          if (tookNs > boundNs || foretoldNs !== mechanics.seekNs + mechanics.rotationNs)
            expect([tookNs, foretoldNs]).toEqual([`at most ${boundNs}`, mechanics.seekNs + mechanics.rotationNs]);
          clock.nowNs += tookNs;
        }
      }),
      { seed: 4, numRuns: 1000 },
    );
  });
});
