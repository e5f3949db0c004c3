import fc from 'fast-check';
import { expect, it } from 'vitest';
import { randomStream } from '../../src/kernel/random.ts';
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

it('keeps that order through crowds, lulls and changes of pace', () => {
  const random = randomStream(1, 'timers');
  const queue = new TimerQueue();
  const model = [];
  let [now, order] = [0, 0];
  for (const [clientGroup, longest] of [
    [3, 1e3],
    [300, 1e9],
    [300, 0],
    [40, 1e3],
    [900, 1e6],
    [30, 1e13],
    [200, 10],
    [0, 0],
  ]) {
    for (let step = 0; step < 20_000 && clientGroup + model.length > 0; step++) {
      if (random() * 2 * clientGroup > model.length) {
        const entry = [now + Math.floor(random() ** 4 * longest), ++order];
        queue.push(entry[0], order, order);
        model.splice(model.findLastIndex(([time]) => time <= entry[0]) + 1, 0, entry);
      } else if (model.length > 0) {
        const [time, timer] = model.shift();
        if (!queue.peek() || queue.timeNs !== time || queue.timer !== timer)
          expect([queue.timeNs, queue.timer]).toEqual([time, timer]);
        queue.dropFront();
        now = time;
      }
    }
  }
  expect([order > 50_000, queue.peek()]).toEqual([true, false]);
});
