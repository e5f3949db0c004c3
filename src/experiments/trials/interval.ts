import { meanOf, sumOf } from '../../common/sums.ts';

/** A mean, and half the width of its 95% confidence interval; null for a single sample. */
export interface Interval {
  readonly mean: number;
  readonly halfWidth: number | null;
}

/** P(|T| ≤ √ν·tan θ) for Student's t with a whole ν, by its finite series in cos θ. */
function centralProbability(theta: number, degrees: number): number {
  const isOdd = degrees % 2 === 1;
  const cosine = Math.cos(theta);
  let sum = 0;
  for (let power = isOdd ? 1 : 0, term = isOdd ? cosine : 1; power <= degrees - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return isOdd ? (2 / Math.PI) * (theta + Math.sin(theta) * sum) : Math.sin(theta) * sum;
}

function criticalT(degrees: number): number {
  let [low, high] = [0, Math.PI / 2];
  for (let halving = 0; halving < 50; halving++) {
    const middle = (low + high) / 2;
    if (centralProbability(middle, degrees) < 0.95) low = middle;
    else high = middle;
  }
  return Math.sqrt(degrees) * Math.tan(low);
}

export function intervalOf(samples: readonly number[]): Interval {
  const mean = meanOf(samples);
  const degrees = samples.length - 1;
  if (degrees === 0) return { mean, halfWidth: null };
  const squares = sumOf(samples.map((sample) => (sample - mean) ** 2));
  return { mean, halfWidth: criticalT(degrees) * Math.sqrt(squares / degrees / samples.length) };
}
