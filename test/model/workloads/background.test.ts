import { describe, expect, it } from 'vitest';
import { createSimulation, simulate } from '../../../src/index.ts';

const server = {
  channels: { rate: 'unlimited' },
  disks: { perChannel: 3, model: { kind: 'fixed', service: '10 ms' } },
  scheduler: { policy: 'fcfs' },
};

async function requestsOf(scenario) {
  const simulation = await createSimulation({ ...server, ...scenario });
  const requests = [];
  simulation.events$.subscribe(({ event }) => event.type === 'REQUEST' && requests.push(event.request));
  simulation.run();
  return requests;
}

describe('bursts', () => {
  it('have a geometric length with the stated mean', async () => {
    const requests = await requestsOf({ duration: '2000 s', background: [{ every: '1 s', burst: { requests: 4 } }] });
    const lengths = new Map();
    for (const { issuedNs } of requests) lengths.set(issuedNs, (lengths.get(issuedNs) ?? 0) + 1);
    expect(lengths.size / 2000).toBeCloseTo(1, 1);
    expect(requests.length / lengths.size / 4).toBeCloseTo(1, 1);
    expect([...lengths.values()].filter((length) => length === 1).length / lengths.size).toBeCloseTo(1 / 4, 1);
  });

  it('keep their rate when they overlap', async () => {
    const background = [{ every: '1 s', burst: { requests: 5, gap: '2 s' } }];
    const { bestEffort } = await simulate({ ...server, duration: '4000 s', background });
    expect(bestEffort.requests / 20_000).toBeCloseTo(1, 1);
  });
});

describe('a sequential reader', () => {
  it('goes round the disks block by block, each request when the last has ended', async () => {
    const requests = await requestsOf({ background: [{ sequential: true, size: '4 KiB', count: 5, think: '1 ms' }] });
    expect(requests.map(({ issuedNs, diskIndex, sector }) => [issuedNs / 1e6, diskIndex, sector])).toEqual([
      [1, 0, 0],
      [12, 1, 0],
      [23, 2, 0],
      [34, 0, 8],
      [45, 1, 8],
    ]);
  });

  it.each(['compiled', 'xstate'] as const)("obeys Little's law on the %s engine", async (engine) => {
    const background = [{ sequential: true, disk: 1, outstanding: 4 }];
    const result = await simulate({ ...server, duration: '1 s', warmup: '100 ms', background }, { engine });
    expect(result.bestEffort.responseMs.mean).toBeCloseTo(40);
    expect([result.backlog, result.disks[0].requests]).toEqual([4, 0]);
  });

  it('backs off from a failed disk, so that time passes', async () => {
    const timeline = [{ at: '0 s', do: 'fail-disk', disk: 0 }];
    const background = [{ sequential: true, disk: 0 }];
    const { bestEffort } = await simulate({ ...server, duration: '995 ms', timeline, background });
    expect(bestEffort.failed).toBe(100);
  });
});

it('a load keeps to its disk and region, and marks its class', async () => {
  const sectorsOf = async (keys) => {
    const requests = await requestsOf({ background: [{ every: '20 ms', disk: 2, class: 'background', ...keys }] });
    expect(requests.every(({ diskIndex, isBackground }) => diskIndex === 2 && isBackground)).toBe(true);
    return requests.map(({ sector }) => sector);
  };
  const end = Math.max(...(await sectorsOf({})));
  const inRegion = await sectorsOf({ region: { from: 0.6, to: 0.8 } });
  expect(Math.min(...inRegion) / end).toBeCloseTo(0.6, 2);
  expect(Math.max(...inRegion) / end).toBeCloseTo(0.8, 2);
});

it.each([
  [{ disk: 3 }, "background.0.disk: must be one of the server's disks, 0 to 2"],
  [{ region: { from: 0.5, to: 0.5 } }, 'background.0.region: holds no sector'],
  [{ region: { to: 0.001 }, size: '1 GiB' }, 'background.0.size: must fit in the region'],
])('%j is refused', async (keys, message) => {
  await expect(simulate({ ...server, background: [{ every: '1 s', ...keys }] })).rejects.toThrow(message);
});
