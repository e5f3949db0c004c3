import { isSection, suggest } from '../../common/fields.ts';
import { printable } from '../../common/printable.ts';

/** Checks what a user's part returns. */
export class OwnValues {
  private readonly refuse: (problem: string) => Error;

  constructor(refuse: (problem: string) => Error) {
    this.refuse = (problem) => refuse(printable(problem));
  }

  /** A misspelt key would otherwise leave its default in force. */
  section<Value extends object>(value: Value, keys: readonly (keyof Value & string)[]): Partial<Value> {
    if (!isSection(value))
      throw this.refuse(`gave ${JSON.stringify(value)}. It must give a set of keys (${keys.join(', ')})`);
    const unknown = Object.keys(value).find((key) => !(keys as readonly string[]).includes(key));
    if (unknown !== undefined) throw this.refuse(`gave the unknown key "${unknown}". ${suggest(unknown, keys)}`);
    return value;
  }

  index(key: string, value: unknown, limit: number, min = 0): number {
    if (Number.isInteger(value) && (value as number) >= min && (value as number) < limit) return value as number;
    throw this.refuse(`gave ${key} as ${String(value)}. It must be a whole number from ${min} to ${limit - 1}`);
  }

  timeNs(key: string, value: unknown): number {
    if (typeof value === 'number' && value >= 0 && value <= Number.MAX_SAFE_INTEGER) return Math.round(value);
    throw this.refuse(`gave ${key} as ${String(value)}. It must be a number of nanoseconds, 0 or more`);
  }
}
