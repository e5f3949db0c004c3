// The four rules of shared/notes/present-day.md, each on a queue that is small enough to follow by hand.
import { expect, it } from 'vitest';
import { simulate } from '../../../src/index.ts';

/** Each request takes 10 ms. `r5` reads cylinder 5, `w5` writes it, and `r5@15` arrives at 15 ms. */
async function order(arrivals: string, keys = {}) {
  const requests = arrivals.split(' ').map((text) => {
    const [name, at = 0] = text.split('@');
    return { name, at: `${at} ms`, cylinder: Number(name.slice(1)), write: name.startsWith('w') };
  });
  const { named } = await simulate({
    channels: { rate: 'unlimited', maxOutstanding: 1 },
    disks: { model: { kind: 'fixed', service: '10 ms' } },
    scheduler: { policy: 'mq-deadline', ...keys },
    requests,
  });
  return named.map(({ name }) => name).join(' ');
}

it.each([
  [
    'goes upward from the oldest, and then back to the oldest and not to the lowest',
    'r5 r3 r9 r1 r7 r4',
    {},
    'r5 r7 r9 r3 r4 r1',
  ],
  ['does not move its cursor for an arrival', 'r5 r9 r7@5', {}, 'r5 r9 r7'],
  [
    'looks at expiry only between batches',
    'r5 r1 r6 r7 r8 r9',
    { fifoBatch: 3, readExpire: '5 ms' },
    'r5 r6 r7 r1 r8 r9',
  ],
  ['goes on at the cursor if nothing has expired', 'r5 r1 r6 r7 r8 r9', { fifoBatch: 3 }, 'r5 r6 r7 r8 r9 r1'],
  ['passes waiting writes over twice', 'w1 r1 r2 r3 r4 r5 w2', { fifoBatch: 1 }, 'r1 r2 w1 r3 r4 w2 r5'],
  ['lets a batch of writes run on while reads wait', 'w1 w2 w3 r9@5', {}, 'w1 w2 w3 r9'],
])('mq-deadline %s', async (_, arrivals, keys, expected) => {
  expect(await order(arrivals, keys)).toBe(expected);
});

it('a batch has 16 requests', async () => {
  const reads = Array.from({ length: 20 }, (_, index) => `r${10 + index}`);
  const served = await order([reads[0], 'r1', ...reads.slice(1)].join(' '), { readExpire: '1 ms' });
  expect(served.split(' ').indexOf('r1')).toBe(16);
});
