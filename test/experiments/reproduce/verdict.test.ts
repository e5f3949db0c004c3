import { expect, it } from 'vitest';
import { gain, least, mean } from '../../../src/experiments/reproduce/estimate.ts';
import { isFirm, verdictOf, worstVerdict } from '../../../src/experiments/reproduce/verdict.ts';

const comparison = (paper, value, neutral?, interval?) => ({ what: '', paper, ours: { value, interval }, neutral });

it.each([
  [20, 22, undefined, 'reproduced'],
  [20, 17.9, undefined, 'not-reproduced'],
  [0, 0, undefined, 'reproduced'],
  [0, 1, undefined, 'not-reproduced'],
  [20, NaN, 0, 'not-reproduced'],
  // A gain of 36% may be 27 to 45, and a ratio of 3 may be 2.5 to 3.5.
  [36, 27, 0, 'reproduced'],
  [36, 26, 0, 'direction-only'],
  [36, 46, 0, 'direction-only'],
  [36, 0, 0, 'not-reproduced'],
  [3, 2.4, 1, 'direction-only'],
  [0.5, 0.9, 1, 'direction-only'],
  [0.5, 1.1, 1, 'not-reproduced'],
  [{ atLeast: 7, atMost: 8 }, 8, undefined, 'reproduced'],
  [{ atLeast: 7, atMost: 8 }, 6.9, undefined, 'not-reproduced'],
  [{ atLeast: 2 }, 1.5, 1, 'direction-only'],
  [{ atLeast: -5, atMost: 5 }, 6, 0, 'not-reproduced'],
  [{ above: 0 }, 0, 0, 'not-reproduced'],
  [{ below: 1 }, 0.99, 1, 'reproduced'],
])('the paper says %j and we get %d, with no effect at %s: %s', (paper, ours, neutral, verdict) => {
  expect(verdictOf(comparison(paper, ours, neutral))).toBe(verdict);
});

it('a claim has the worst verdict of its figures, and fails if it has none', () => {
  expect(worstVerdict([comparison(1, 1), comparison(36, 5, 0)])).toBe('direction-only');
  expect(worstVerdict([])).toBe('not-reproduced');
});

it("a verdict is firm only if it holds all through the interval, the paper's own figure included", () => {
  expect(isFirm(comparison(20, 20, undefined, [19, 21]))).toBe(true);
  expect(isFirm(comparison(20, 20, undefined, [17, 21]))).toBe(false);
  expect(isFirm(comparison(20, 30, undefined, [10, 50]))).toBe(false);
});

it('gains are paired by seed, and an interval is Student’s or the range', () => {
  expect(gain([150, 60], [100, 80])).toEqual([50, -25]);
  // With two samples 2 apart the standard error is 1, and t is 12.706.
  expect(mean([9, 11]).interval[1]).toBeCloseTo(22.706, 3);
  expect(least([12, 11, 14])).toEqual({ value: 11, interval: [11, 14] });
});
