import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SortedQueue } from '../../src/common/sorted-queue.ts';

it('a line hands its items out as a stable sort would', () => {
  const keysAndShifts = fc.array(fc.option(fc.nat(20), { freq: 3 }), { maxLength: 400, size: 'max' });
  fc.assert(
    fc.property(keysAndShifts, (steps) => {
      const queue = new SortedQueue<{ key: number }>(({ key }) => key);
      const sorted: { key: number }[] = [];
      for (const key of steps) {
        if (key !== null) {
          sorted.push({ key });
          queue.add(sorted.at(-1)!);
          sorted.sort((a, b) => a.key - b.key);
        } else if (sorted.length > 0) expect(queue.shift()).toBe(sorted.shift());
      }
      expect(queue.length).toBe(sorted.length);
    }),
    { seed: 1, numRuns: 30 },
  );
});
