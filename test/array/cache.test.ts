import { describe, expect, it } from 'vitest';
import { createSimulation, simulate } from '../../src/index.ts';

const server = (choice: string, more: object = {}) => ({
  duration: '60 s',
  channels: { link: 'sata-600' },
  disks: { count: 3, model: 'exos-x24' },
  cache: { size: '24 MiB' },
  streams: [{ count: 20, movies: { count: 60, length: '10 s', choice }, viewers: { think: '1 s' } }],
  ...more,
});

describe('the host cache', () => {
  it.each([
    ['a plain stripe', {}],
    ['an array', { array: { level: 'raid5' } }],
  ])('over %s has the hits of a plain LRU list', async (_, more) => {
    const simulation = await createSimulation(server('zipf', more));
    const list = [];
    let [hits, requests] = [0, 0];
    simulation.events$.subscribe(({ to, type, event: { request } }) => {
      if (to !== 'cache' || type !== 'REQUEST') return;
      const at = list.findIndex(({ file, block }) => file === request.file && block === request.block);
      requests++;
      if (at >= 0) hits++;
      list.unshift(at >= 0 ? list.splice(at, 1)[0] : request);
      while (list.reduce((sum, { bytes }) => sum + bytes, 0) > 24 * 2 ** 20) list.pop();
    });
    simulation.run();
    const { cache, disks } = simulation.result();
    expect(hits).toBeGreaterThan(100);
    expect(cache).toMatchObject({ hits, misses: requests - hits });
    expect(disks.reduce((sum, { bytesRead }) => sum + bytesRead, 0)).toBeLessThanOrEqual(cache.misses * 2 ** 17);
  });

  it('makes popularity matter', async () => {
    const [zipf, uniform] = await Promise.all(['zipf', 'uniform'].map((choice) => simulate(server(choice))));
    expect(zipf.cache.hitRatio).toBeGreaterThan(2 * uniform.cache.hitRatio);
  });

  it('warns if it never filled', async () => {
    const { warnings } = await simulate(server('zipf', { cache: { size: '32 GiB' } }));
    expect(warnings).toEqual([expect.stringContaining('the cache starts empty')]);
  });
});
