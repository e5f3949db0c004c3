import { expect, it } from 'vitest';
import { simulate } from '../../../src/index.ts';
import { recordsIn, simulated, textOf } from '../../trace/records.ts';

it.each(['rt-opt', 'greed-edf'])("a trace of %s has the buffer's level, the slack and the plan", async (policy) => {
  const scenario = {
    duration: '1 s',
    channels: { rate: 'unlimited' },
    disks: { model: { kind: 'fixed', service: '25 ms' } },
    scheduler: { policy, bufferBlocks: 3, lead: '200 ms' },
    layout: { blockSize: '64 KiB' },
    streams: [{ count: 2, rate: '320 KiB/s', release: 'aligned' }],
  } as any;
  const records: any[] = recordsIn(await textOf(await simulated(scenario)));
  const told = (actor, fact) => records.flatMap(({ to, facts }) => (to === actor ? (facts?.[fact] ?? []) : []));

  // Watching changes nothing, though it asks the plan for its starts.
  const { events, rtOpt } = await simulate(scenario);
  expect(records.at(-1).events).toBe(events);
  expect(records.find(({ name }) => name === 'prefetcher').facts).toMatchObject({ level: 0, capacity: 3 });
  expect(Math.max(...told('prefetcher', 'level'))).toBe(policy === 'rt-opt' ? 2 : 3);
  expect(rtOpt!.dropped).toBe(0);
  expect(told('prefetcher', 'plan')[0]).toMatch(/^block \d of stream:0.\d on disk 0:.* due at 400 ms$/);
  expect(told('stream:0.0', 'phase')).toEqual(['buffering', 'playing']);
  // Both blocks of a period are read just before its end, so 150 of its 200 ms are free.
  if (policy === 'rt-opt') expect(told('scheduler:0.0', 'slackNs')).toContain(150e6);
});
