import { InputError } from '../errors.ts';
import { printable } from '../printable.ts';

// Checks of the numbers that a user's part returns.

function refusal(part: string, key: string, value: unknown, expected: string): InputError {
  return new InputError(printable(`${part} gave ${key} as ${String(value)}. It must be ${expected}`));
}

export function ownIndex(part: string, key: string, value: unknown, limit: number, min = 0): number {
  if (Number.isInteger(value) && (value as number) >= min && (value as number) < limit) return value as number;
  throw refusal(part, key, value, `a whole number from ${min} to ${limit - 1}`);
}

export function ownTimeNs(part: string, key: string, value: unknown): number {
  if (typeof value === 'number' && value >= 0 && value <= Number.MAX_SAFE_INTEGER) return Math.round(value);
  throw refusal(part, key, value, 'a number of nanoseconds, 0 or more');
}
