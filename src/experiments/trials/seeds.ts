import { InputError } from '../../common/errors.ts';
import { grouped } from '../../common/printable.ts';

export const MAX_SEEDS = 10_000;

export function seedsFrom(first: number, count: number): number[] {
  if (!(Number.isInteger(count) && count >= 1 && count <= MAX_SEEDS && Number.isSafeInteger(first + (count - 1))))
    throw new InputError(
      `seeds: must be a whole number from 1 to ${grouped(MAX_SEEDS)}, and keep each seed below 2^53.`,
    );
  return Array.from({ length: count }, (_, index) => first + index);
}

export function seedsText({ seeds }: { readonly seeds: readonly number[] }): string {
  return seeds.length === 1
    ? `One run on seed ${seeds[0]}, so no interval`
    : `Mean and 95% confidence interval over seeds ${seeds[0]} to ${seeds.at(-1)}`;
}
