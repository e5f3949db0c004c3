import fc from 'fast-check';
import { expect, it } from 'vitest';
import { TimerQueue } from '../../src/kernel/timer-queue.ts';

it('gives timers in the order that a sort gives them', () => {
  const operations = fc.array(fc.option(fc.nat(30), { freq: 3 }), { maxLength: 400, size: 'max' });
  fc.assert(
    fc.property(operations, (times) => {
      const queue = new TimerQueue();
      const model = [];
      [...times, ...times.map(() => null)].forEach((time, order) => {
        if (time !== null) {
          queue.push(time, order, order);
          model.push([time, order]);
          return;
        }
        const expected = model.sort((a, b) => a[0] - b[0] || a[1] - b[1]).shift();
        expect(queue.peek() ? [queue.timeNs, queue.timer] : undefined).toEqual(expected);
        queue.dropFront();
      });
    }),
    { seed: 1, numRuns: 50 },
  );
});
