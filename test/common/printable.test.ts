import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decimal } from '../../src/common/printable.ts';

it('a number is written as toLocaleString writes it in English', () => {
  const usual = fc.tuple(fc.integer(), fc.nat(6)).map(([digits, places]) => digits / 10 ** places);
  const edges = fc.constantFrom(1.005, 999.9995, -0, -0.0001, 2 ** 53, 1e21, 1e-7, NaN, -Infinity);
  const property = fc.property(fc.oneof(usual, edges, fc.double()), fc.nat(3), fc.nat(3), (value, least, more) => {
    const options = { minimumFractionDigits: least, maximumFractionDigits: least + more };
    expect(decimal(value, least, least + more)).toBe(value.toLocaleString('en-US', options));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
