import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { resolveScenario } from '../../../src/config/resolve.ts';
import { createSimulation, simulate } from '../../../src/index.ts';
import { below, randomStream } from '../../../src/kernel/random.ts';
import { catalogueDrive } from '../../../src/model/drives/catalogue/index.ts';
import { readScenario } from '../../../src/node/load.ts';
import { Simulation } from '../../../src/runtime/simulation.ts';
import { refusal } from '../../scratch-files.ts';

const server = (model, more = {}) => ({
  duration: '100 days',
  channels: { rate: 'unlimited', maxOutstanding: 1 },
  scheduler: { policy: 'fcfs' },
  // These tests time the media, which a cache would hide.
  disks: typeof model === 'string' ? { model, cache: false } : { model },
  script() {},
  ...more,
});

/** Runs the requests in order through the actors, and gives the time that the mechanism spent in each part, in ms. */
function accesses(resolved, requests) {
  const simulation = new Simulation(resolved, {});
  const served = [];
  let sinceNs = 0;
  simulation.events$.subscribe(({ to, delay, timeNs, event }) => {
    if (to !== 'mechanism:0.0') return;
    if (event.type === 'ACCESS') served.push({});
    else served.at(-1)[delay] = (timeNs - sinceNs) / 1e6;
    sinceNs = timeNs;
  });
  for (const request of requests) simulation.act({ do: 'request', size: '512 B', ...request });
  simulation.run();
  expect(served).toHaveLength(requests.length);
  return served;
}

const resolve = async (model) => resolveScenario(await readScenario(server(model), {}));
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/**
 * Pairs of fractions that cover the unit square evenly. Over this lattice the mean of the distance, and that of its
 * square root, are within 0.2% of their integrals; as many random pairs would be 4% off.
 */
const PAIRS = Array.from({ length: 233 }, (_, at) => [(at + 0.5) / 233, (((at * 149) % 233) + 0.5) / 233]).flat();

/** A drive's data sheet, as a tester would take it. */
async function measure(model) {
  const resolved = await resolve(model);
  const { sectors, cylinders } = resolved.disks[0].drive;
  const averageSeek = (places) =>
    mean(accesses(resolved, places).flatMap(({ seekTime }, at) => (at % 2 === 1 ? [seekTime] : [])));
  const lastCylinder = cylinders - 1;
  const [, step, , full, , again] = accesses(
    resolved,
    [0, 1, 0, lastCylinder, 0, 0].map((cylinder) => ({ cylinder })),
  );
  const long = Math.min(2 ** 21, Math.floor(sectors / 32));
  const [outer, inner] = accesses(
    resolved,
    [0, sectors - long].map((sector) => ({ sector, size: `${long * 512} B` })),
  );
  return {
    capacity: (sectors * 512) / 1e9,
    rpm: 60_000 / (again.rotationalLatency + again.mediaTime),
    trackToTrackSeek: step.seekTime,
    averageSeek: averageSeek(PAIRS.map((at) => ({ cylinder: Math.floor(at * cylinders) }))),
    averageSeekOfBlocks: averageSeek(PAIRS.map((at) => ({ sector: Math.floor(at * sectors) }))),
    fullSeek: full.seekTime,
    outerRate: (long * 512) / outer.mediaTime / 1000,
    innerRate: (long * 512) / inner.mediaTime / 1000,
  };
}

async function expectFigures(model, sheet) {
  const wanted = { ...sheet, averageSeekOfBlocks: sheet.averageSeek };
  for (const [figure, value] of Object.entries(await measure(model)))
    expect(Math.abs(value / wanted[figure] - 1), `${figure} is ${value}`).toBeLessThan(0.02);
}

const UNITS = { capacity: 'GB', innerRate: 'MB/s', outerRate: 'MB/s' };
const written = (sheet) => ({
  kind: 'datasheet',
  ...Object.fromEntries(
    Object.entries(sheet).map(([key, value]) => [
      key,
      key === 'rpm' || key === 'heads' ? value : `${(value as number).toFixed(6)} ${UNITS[key] ?? 'ms'}`,
    ]),
  ),
});

const between = (min, max) => fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000);

/** From a drive of 1990 to one beyond today's: rates grow with the square root of the capacity, more or less. */
const plausibleSheets = fc
  .record({
    capacity: between(-0.5, 4.7).map((power) => 10 ** power),
    speed: between(0.6, 1.5),
    rpm: fc.constantFrom(3600, 4200, 5400, 5900, 7200, 10_025, 15_000),
    taper: between(0.42, 1),
    averageSeek: between(2.5, 16),
    shortest: between(0.02, 0.3),
    longest: between(1.5, 2.8),
    extras: fc.option(fc.record({ heads: fc.integer({ min: 12, max: 20 }), settle: between(0, 1) })),
  })
  .map(({ capacity, speed, rpm, taper, averageSeek, shortest, longest, extras }) => {
    const outerRate = Math.max(rpm / 600, speed * Math.min(300, 7 * Math.sqrt(capacity)));
    const trackToTrackSeek = averageSeek * shortest;
    const sheet = { capacity, rpm, outerRate, innerRate: outerRate * taper, averageSeek, trackToTrackSeek };
    const more = extras &&
      capacity > 2 && { heads: extras.heads, headSwitch: trackToTrackSeek / 2, writeSettle: extras.settle };
    return { ...sheet, fullSeek: averageSeek * longest, ...more };
  });

const SHEET = {
  capacity: 4000,
  rpm: 7200,
  trackToTrackSeek: 0.5,
  averageSeek: 8.5,
  fullSeek: 17,
  innerRate: 90,
  outerRate: 180,
};

describe('a drive from its data sheet', () => {
  it('gives each figure back within 2%, measured through the actors', async () => {
    await fc.assert(
      fc.asyncProperty(plausibleSheets, (sheet) => expectFigures(written(sheet), sheet)),
      { seed: 8, numRuns: 60, endOnFailure: true },
    );
  }, 120_000);

  it('holds every sector of its capacity', async () => {
    const { named } = await simulate(
      server(written(SHEET), { requests: [{ name: 'last', sector: 4e12 / 512 - 1, size: '512 B' }] }),
    );
    expect(named[0].outcome).toBe('served');
  });

  it('settles before a write, and still writes at the sustained rate', async () => {
    const resolved = await resolve(written({ ...SHEET, writeSettle: 0.7 }));
    const [write] = accesses(resolved, [{ cylinder: 1, size: '1000 MB', write: true }]);
    expect(write.seekTime).toBeCloseTo(1.2, 6);
    expect(1e6 / write.mediaTime / 180).toBeCloseTo(1, 2);
  });

  it.each([
    [{ trackToTrackSeek: '9 ms' }, 'trackToTrackSeek: must not be above "averageSeek", which is 8.5 ms'],
    [{ fullSeek: '8 ms' }, 'fullSeek: must not be below "averageSeek"'],
    [{ averageSeek: '16 ms' }, 'averageSeek: must be between 1.'],
    [{ averageSeek: '1 ms' }, 'since seeks rise from 0.5 ms to 17 ms'],
    [{ innerRate: '200 MB/s' }, 'innerRate: must not be above "outerRate"'],
    [{ innerRate: '90 Mbit/s' }, 'innerRate: must be at least a quarter of "outerRate"'],
    [{ innerRate: '90 kB/s', outerRate: '180 kB/s' }, 'innerRate: at 7,200 rpm this leaves fewer than 26 sectors'],
    [{ capacity: '4 MB' }, 'capacity: at these rates and with 1 head the drive would have 3 cylinders'],
    [{ capacity: '900 TB', heads: 2 }, 'or leave "heads" out'],
    [{ headSwitch: '1 ms' }, 'headSwitch: must not be above "trackToTrackSeek"'],
    [{ writeSettle: '5 ms' }, 'writeSettle: must be at most half a turn'],
    [{ fullSeek: undefined }, 'fullSeek: is missing'],
    [{ rpm: 0 }, 'rpm: must be a number from 100'],
  ])('refuses %o', async (change, message) => {
    expect(await refusal(createSimulation(server({ ...written(SHEET), ...change })))).toContain(message);
  });
});

describe('a flash drive', () => {
  const flash = { kind: 'flash', capacity: '2 TB', readLatency: '90 us', readRate: '400 MB/s' };

  it('takes its latency for 4 KiB wherever that lies, and its rate for the rest', async () => {
    const resolved = await resolve({ ...flash, writeLatency: '30 us', writeRate: '200 MB/s' });
    const served = accesses(resolved, [
      { sector: 0, size: '4 KiB' },
      { sector: 2e12 / 512 - 8, size: '4 KiB' },
      { sector: 5, size: '4 KiB', write: true },
      { size: '4004096 B' },
      { size: '4004096 B', write: true },
    ]);
    expect(served.map((times) => times.seekTime + times.rotationalLatency + times.mediaTime)).toEqual([
      0.09, 0.09, 0.03, 10.09, 20.03,
    ]);
  });

  it('writes as it reads unless told otherwise', async () => {
    expect(accesses(await resolve(flash), [{ size: '4004096 B', write: true }])[0].mediaTime).toBe(10.09);
  });
});

describe('the present-day drives of the catalogue', () => {
  it.each([
    ['exos-x24', [24_000, 7200, 0.23, 8, 17, 130, 285]],
    ['cheetah-15k7', [600, 15_000, 0.2, 3.4, 6.6, 122, 204]],
  ])('%s has the figures of its page', (name, figures) =>
    expectFigures(name, Object.fromEntries(Object.keys(SHEET).map((key, at) => [key, figures[at]]))),
  );

  it.each(['exos-x24', 'cheetah-15k7', 'intel-s4500'] as const)(
    '%s never passes its bound, but nears it',
    async (name) => {
      const { sectors, bounds } = catalogueDrive(name);
      const random = randomStream(1, name);
      // From edge to edge, so that every seek is long.
      const requests = Array.from({ length: 1000 }, (_, at) => {
        const bytes = 512 * (1 + below(random, 16_384));
        const offset = below(random, 1e6);
        return { bytes, write: random() < 0.5, sector: at % 2 === 0 ? sectors - 16_384 - offset : offset };
      });
      const served = accesses(
        await resolve(name),
        requests.map(({ bytes, ...rest }) => ({ ...rest, size: `${bytes} B` })),
      );
      const shares = served.map(
        ({ seekTime, rotationalLatency, mediaTime }, at) =>
          Math.round(1e6 * (seekTime + rotationalLatency + mediaTime)) /
          bounds.accessNs(requests[at].bytes, requests[at].write),
      );
      expect(Math.max(...shares)).toBeLessThanOrEqual(1);
      expect(Math.max(...shares)).toBeGreaterThan(0.8);
    },
  );
});
