// The experiments of Anderson, Osawa and Govindan 1991, section 6, in short runs.
import { describe, expect, it } from 'vitest';
import { simulate } from '../../../src/index.ts';
import { catalogueDrive } from '../../../src/model/drives/catalogue/index.ts';

const run = async (name: string, set = {}) => (await simulate(`cmfs-${name}`, { set })).cmfs!;
const limits = (serviceClass: string, low: number, high: number) => ({
  [`scheduler.hysteresis.${serviceClass}`]: { low: `${low} s`, high: `${high} s` },
});
const isRising = (values: number[]) => values.every((value, index) => index === 0 || value > values[index - 1]!);

describe("the paper's drives", () => {
  it.each([
    ['wren-v', 39, 11.8],
    ['wren-iii', 35, 8.4],
    ['sony-optical', 180, 5.6],
  ] as const)('%s has the published seek and rate', (name, seekMs, mbitPerSecond) => {
    const sheet = catalogueDrive(name).sheet!;
    expect(sheet.longestSeekNs).toBe(seekMs * 1e6);
    expect((8 * sheet.bytesPerSecond(0)) / 1e6).toBeCloseTo(mbitPerSecond, 4);
  });
});

describe("the paper's claims", () => {
  it('2 MB hold about 3.4 s of slack, and the limits follow the rules of thumb (cmfs-5)', async () => {
    const [disk] = (await run('background', { 'scheduler.buffer': '2 MB', duration: '1 s' })).disks;
    const fullMs = disk!.bufferSlackMs!;
    expect(fullMs).toBeGreaterThan(3300);
    expect(fullMs).toBeLessThan(3600);
    expect(disk!.hysteresis).toEqual({
      interactive: { lowMs: expect.closeTo(fullMs / 3), highMs: expect.closeTo(fullMs / 3 + 1000) },
      background: { lowMs: expect.closeTo(fullMs / 4), highMs: expect.closeTo(0.95 * fullMs) },
    });
  });

  it('static builds slack slowest, and cyclical-plan leads greedy at first (cmfs-6)', async () => {
    // Slack rises in a few large steps, so one run says little.
    async function totalMs(policy: string) {
      const total = { 2000: 0, 3000: 0 };
      for (let seed = 1; seed <= 10; seed++) {
        const [disk] = (await run('slack', { 'scheduler.policy': policy, seed, duration: '7 s' })).disks;
        expect(disk!.slackSeries[0]).toEqual({ timeMs: 0, slackMs: 0 });
        for (const mark of [2000, 3000]) total[mark] += disk!.timeToSlackMs[mark] ?? NaN;
      }
      return total;
    }
    const [fixed, greedy, cyclical] = [
      await totalMs('static'),
      await totalMs('greedy'),
      await totalMs('cyclical-plan'),
    ];
    expect(fixed[3000]).toBeGreaterThan(Math.max(greedy[3000], cyclical[3000]));
    expect(cyclical[2000]).toBeLessThanOrEqual(greedy[2000]);
  });

  it('a hysteresis of a second beats a narrow one, a wide one and a low one (cmfs-7)', async () => {
    const waitMs = async (low, high) =>
      (await run('interactive', { duration: '6 min', ...limits('interactive', low, high) })).interactive.waitMs.mean;
    const others = [await waitMs(1, 1.05), await waitMs(1, 3.3), await waitMs(0.1, 0.2)];
    expect(await waitMs(1, 2)).toBeLessThan(Math.min(...others));
  });

  it('the wait rises with the rate of arrivals, and falls with the buffer (cmfs-8)', async () => {
    const waitsMs = (buffer, low, high) =>
      Promise.all(
        [2, 5, 10].map(async (perSecond) => {
          const set = {
            'streams.0.count': 2,
            'scheduler.buffer': buffer,
            'background.0.every': `${1000 / perSecond} ms`,
          };
          return (await run('interactive', { ...set, ...limits('interactive', low, high) })).interactive.waitMs.mean;
        }),
      );
    const [small, large] = [await waitsMs('500 KB', 0.04, 0.08), await waitsMs('1 MB', 0.35, 0.65)];
    expect([isRising(small), isRising(large)]).toEqual([true, true]);
    expect(large[2]).toBeLessThan(small[2]!);
  });

  it('slack stays high at 10 arrivals a second, and swings at 20 (cmfs-9)', async () => {
    const light = await run('interactive', { 'background.0.every': '100 ms' });
    expect(light.meanSlackMs).toBeGreaterThan(2000);
    expect(light.interactive.gateClosings).toBe(0);
    expect((await run('interactive')).interactive.gateClosings).toBeGreaterThan(2);
  });

  it('background throughput grows with the buffer and the hysteresis (cmfs-10)', async () => {
    const share = async (set) => (await run('background', set)).background.share!;
    const shares = await Promise.all(['1 MB', '2 MB', '4 MB'].map((buffer) => share({ 'scheduler.buffer': buffer })));
    expect(isRising([...shares, 1])).toBe(true);
    expect(await share(limits('background', 1.8, 1.9))).toBeLessThan(shares[2]!);
  });

  it('six sessions start one by one, the last gap the longest (cmfs-11)', async () => {
    const startsMs = (await run('startup')).sessions.map(({ startedMs }) => startedMs);
    expect(startsMs).toHaveLength(6);
    expect(isRising([0, ...startsMs, 10_000])).toBe(true);
    expect(startsMs[5]! - startsMs[4]!).toBeGreaterThan(startsMs[1]! - startsMs[0]!);
  });
});
