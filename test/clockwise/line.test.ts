import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Line } from '../../src/systems/line.ts';

it('a line hands its items out as a stable sort would', () => {
  const keysAndShifts = fc.array(fc.option(fc.nat(20), { freq: 3 }), { maxLength: 400, size: 'max' });
  fc.assert(
    fc.property(keysAndShifts, (steps) => {
      const line = new Line<{ key: number }>(({ key }) => key);
      const sorted: { key: number }[] = [];
      for (const key of steps) {
        if (key !== null) {
          sorted.push({ key });
          line.add(sorted.at(-1)!);
          sorted.sort((a, b) => a.key - b.key);
        } else if (sorted.length > 0) expect(line.shift()).toBe(sorted.shift());
      }
      expect(line.length).toBe(sorted.length);
    }),
    { seed: 1, numRuns: 30 },
  );
});
