// Model-checking tests of token fairness. They use only the public library, as yours would.
import { always, boundedWait, check, simulate, sometimes } from 'spindle-sim';
import { hostAdapter, scsiBus } from 'spindle-sim/machines';
import { describe, expect, it } from 'vitest';
import { assign } from 'xstate';

const WAITS = ['read-wait', 'status-wait', 'request-wait'] as const;

/** read-wait / status-wait / request-wait, with S for starvation. */
function bounds({ properties }) {
  expect(properties.safety.holds).toBe(true);
  return WAITS.map((name) =>
    properties[name].holds ? properties[name].bound : properties[name].counterexample.loopStart >= 0 && 'S',
  ).join('/');
}

// The expected figures are those of an independent checker, written from the paper with no statecharts.
describe.each([
  ['direct', 0, 1, '1/0/1', 'S/0/S', 'S/0/S'],
  ['direct', 0, 2, 'S/0/S', 'S/0/S'],
  ['read-tokens', 1, 1, '0/1/2', '0/1/3', '0/1/5'],
  ['read-tokens', 1, 2, '0/1/4', '0/1/6'],
  ['read-tokens', 2, 1, '1/1/2', '1/3/5', '1/6/9'],
  ['read-tokens', 2, 2, '1/S/S', '1/S/S'],
  ['read-tokens', 3, 1, '1/1/2', '3/3/6', '6/7/13'],
  ['read-tokens', 3, 2, 'S/S/S', 'S/S/S'],
  ['fair-tokens', 2, 1, '1/1/2', '1/3/5', '1/5/8'],
  ['fair-tokens', 2, 2, '1/2/5', '1/4/9'],
] as const)('%s, %d tokens, MAX_OUTSTANDING %d', (access, tokens, maxOutstanding, ...expected) => {
  it.each(expected.map((figures, index) => [index + 2, figures] as const))('%d disks: %s', async (disks, figures) => {
    expect(bounds(await check({ disks, access, tokens, maxOutstanding }))).toBe(figures);
  });

  it('the reduction changes no bound of any disk', async () => {
    const model = { disks: maxOutstanding === 1 ? 3 : 2, access, tokens, maxOutstanding };
    const [reduced, full] = [await check(model), await check({ ...model, reduce: false })];
    expect(full.states).toBeGreaterThan(2 * reduced.states);
    expect(bounds(full)).toBe(bounds(reduced));
    for (const name of WAITS) expect(full.properties[name].boundByDisk).toEqual(reduced.properties[name].boundByDisk);
  });
});

it("the paper's mistake: disk 1 goes round for ever while disk 0's status waits", async () => {
  const { properties, reached } = await check({ disks: 2 });
  const { disk, steps, loopStart } = properties['status-wait'].counterexample;
  const loop = steps.slice(loopStart).join(' ');
  expect([disk, steps.length < 30]).toEqual([0, true]);
  expect(loop).toContain('Disk 1 wins the bus over disk 0 and starts a transfer');
  expect(loop).toContain('All access rights are reset');
  expect(loop).not.toContain('Disk 0 wins');
  expect(reached).toMatchObject({
    'two disks want the bus': true,
    'every token is held': true,
    'a round drains': false,
  });
});

it('without cache hits it takes three disks', async () => {
  expect(bounds(await check({ disks: 2, cacheHits: false }))).toBe('1/2/4');
  expect(bounds(await check({ disks: 3, cacheHits: false }))).toBe('1/S/S');
});

it.each([
  ['A1', 'S/S/S'],
  ['A2', 'S/S/S'],
  ['A3', '1/3/S'],
  ['A4', '1/3/7'],
] as const)('the repair on two disks, without %s: %s', async (assumption, figures) => {
  const result = await check({ disks: 2, access: 'fair-tokens', without: [assumption] });
  expect([bounds(result), result.model.assumptions.length]).toEqual([figures, 3]);
});

it('the repair does not rescue three tokens', async () => {
  expect((await check({ disks: 2, access: 'fair-tokens', tokens: 3 })).properties['read-wait'].holds).toBe(false);
});

it('the simulator shows the starvation too, and the repair ends it at no cost in throughput', async () => {
  const transfers = async (set) => (await simulate('status-starvation', { set })).disks.map(({ requests }) => requests);
  const sum = (counts) => counts.reduce((a, b) => a + b);
  const paper = await transfers({});
  expect(paper.slice(0, 2)).toEqual([1, 1]);
  const repair = await transfers({ 'channels.access': 'fair-tokens' });
  expect(Math.max(...repair) - Math.min(...repair)).toBeLessThanOrEqual(2);
  expect(sum(repair)).toBe(sum(paper));
  expect(Math.min(...(await transfers({ 'channels.hostLatency': '20 us' })))).toBeGreaterThan(500);
});

describe('properties of your own', () => {
  it('always, sometimes and a bounded wait', async () => {
    const tagged = {
      waiting: ({ id }, { adapter }) => adapter.context.pfDone.filter(({ disk }) => disk === id).length,
    };
    const { properties, reduced } = await check({
      disks: 2,
      properties: {
        oneTransfer: always(
          ({ disks }) => disks.filter(({ controller }) => controller.isIn('link.connected.data')).length <= 1,
        ),
        oneTokenEach: always(({ tokens: [a, b] }) => a.isIn('idle') || a.context.disk !== b.context.disk),
        notWorkConserving: sometimes(
          ({ adapter: { context }, bus }) =>
            bus.isIn('phase.busFree') && context.idleTokens.length > 0 && context.pfDone.length > 0,
        ),
        threeTokensHeld: sometimes(({ adapter }) => adapter.context.heldTokens.length === 3),
        pfDoneNeverStarves: boundedWait(tagged),
        readNeverWaits: boundedWait({ waiting: ({ controller }) => controller.context.transfers.length, atMost: 0 }),
      },
    });
    expect(reduced).toBe(false);
    expect(
      Object.entries(properties)
        .slice(4)
        .map(([name, { holds }]) => [name, holds]),
    ).toEqual([
      ['oneTransfer', true],
      ['oneTokenEach', false],
      ['notWorkConserving', true],
      ['threeTokensHeld', false],
      ['pfDoneNeverStarves', true],
      ['readNeverWaits', false],
    ]);
    expect(properties.oneTokenEach.counterexample.steps.at(-1)).toMatch(/Token \d goes to disk/);
    expect(properties.readNeverWaits).toMatchObject({
      bound: 1,
      counterexample: { summary: expect.stringContaining('more than 0') },
    });
  });
});

describe('the checker catches a chart that is broken on purpose', () => {
  const nothing = () => {};
  const checkAdapter = async (change, options = {}) =>
    (
      await check({
        disks: 2,
        access: 'fair-tokens',
        machines: { hostAdapter: hostAdapter.provide(change) },
        ...options,
      })
    ).properties;

  it('an unchanged copy passes', async () => {
    expect(bounds({ properties: await checkAdapter({}) })).toBe('1/2/5');
  });

  it('a token leaked', async () => {
    const forgetToken = assign({ heldTokens: ({ context }: any) => context.heldTokens.slice(1) });
    const { safety } = await checkAdapter({ actions: { markTokenIdle: forgetToken } });
    expect(safety.counterexample.summary).toContain('tokens conserved');
  });

  it('access rights never reset', async () => {
    const { safety } = await checkAdapter({ actions: { resetAccessRights: nothing } });
    expect(safety.counterexample.summary).toContain('no deadlock');
  });

  it('access rights ignored', async () => {
    const properties = await checkAdapter({ actions: { cancelAccessRight: nothing } });
    expect([properties.safety.holds, properties['request-wait'].holds]).toEqual([true, false]);
  });

  it('the repair taken out', async () => {
    expect(bounds({ properties: await checkAdapter({ guards: { mustDrain: () => false } }) })).toBe('1/S/S');
  });

  it('a guard that lets a machine fail', async () => {
    const { safety } = await checkAdapter({ guards: { hasRightAndIdleToken: () => true } });
    expect(safety.counterexample.summary).toContain('a machine fails');
  });

  it('a bus that does not disconnect', async () => {
    const { properties } = await check({
      disks: 2,
      machines: { scsiBus: scsiBus.provide({ actions: { disconnectDisk: nothing } }) },
    });
    expect(properties.safety.counterexample.summary).toContain('one bus owner');
  });

  it('too few segments', async () => {
    const { properties } = await check({ disks: 2, segments: 1 });
    expect(properties.safety.counterexample.summary).toContain('no segment overwritten');
    expect([properties.safety.counterexample.steps.length, properties['read-wait'].holds]).toEqual([3, null]);
  });

  it('state that a changed action adds to a context is part of the state', async () => {
    const countResets = assign(({ context }: any) => ({
      accessRights: context.allDisks,
      resets: Math.min(3, (context.resets ?? 0) + 1),
    }));
    const properties = { thrice: sometimes(({ adapter }: any) => adapter.context.resets === 3) };
    expect(
      ((await checkAdapter({ actions: { resetAccessRights: countResets } }, { maxOutstanding: 1, properties })) as any)
        .thrice.holds,
    ).toBe(true);
  });
});
