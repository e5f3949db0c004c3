import seedrandom from 'seedrandom';

/** Uniform on [0, 1). */
export type Random = () => number;

/** The stream of one actor or part. It depends on the seed and the name alone, so no stream disturbs another. */
export function randomStream(seed: number, name: string): Random {
  const random = seedrandom.alea(`${seed}/${name}`);
  return () => random.double();
}

export const below = (random: Random, limit: number): number => Math.floor(random() * limit);

export const between = (random: Random, min: number, max: number): number => min + random() * (max - min);

export const exponential = (random: Random, mean: number): number => -mean * Math.log(1 - random());
