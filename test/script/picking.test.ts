import { expect, it } from 'vitest';
import { createSimulation } from '../../src/index.ts';
import { EventInjector } from '../../src/script/event-injector.ts';

it('leave takes the first viewers who are there, also after some have come back', async () => {
  const actions = [
    { do: 'leave', count: 3 },
    { do: 'leave', count: 1 },
    { do: 'join', count: 2 },
    { do: 'leave', viewer: 5 },
    { do: 'leave', count: 1 },
    { do: 'leave', count: 3 },
  ];
  const timeline: any = actions.map((action, index) => ({ at: `${index + 1} ms`, ...action }));
  const simulation = await createSimulation({ duration: '10 ms', streams: [{ count: 8 }], timeline });
  const left: number[] = [];
  simulation.events$.subscribe(({ to, event }) => event.type === 'LEAVE' && left.push(Number(to.split('.').at(-1))));
  simulation.run();
  expect(left).toEqual([0, 1, 2, 3, 5, 0, 1, 4, 6]);
});

it('a thousand viewers leave one by one with a few looks at each', () => {
  const away = new Set();
  let looks = 0;
  const viewers = Array.from({ length: 1000 }, (_, id) => ({
    address: { id },
    state: { isIn: (path) => (looks++, path === 'absent' && away.has(id)) },
  }));
  const kernel: any = { inject: (_, to) => away.add(to.id) };
  const injector = new EventInjector(kernel, {} as any, { groups: [{ viewers }] } as any, () => 0, false);
  for (let left = 0; left < 1000; left++)
    injector.perform({ do: 'leave', group: 0, count: 1 }, () => new Error() as any);
  expect(away.size).toBe(1000);
  expect(looks).toBeLessThan(10_000);
});
