import type { Callback } from '../definition.ts';

// What a callback's own text shows. A text that is not understood only loses a short cut.

const FIRST_PARAMETER = /^\(\s*(?:(?<pattern>\{[\w\s$:,{}]*\})|(?<name>[\w$]*))\s*(?:,[^=]*)?\)\s*=>/;

/** Whether it is certain that an arrow function takes nothing from its first argument but `context`. */
export function ignoresEvent(callback: Callback): boolean {
  const text = Function.prototype.toString.call(callback);
  const { pattern, name } = FIRST_PARAMETER.exec(text)?.groups ?? {};
  if (pattern !== undefined) return !/\bevent\b/.test(pattern);
  return name === '' || (name !== undefined && text.split(/[^\w$]+/).filter((word) => word === name).length === 1);
}

/** The type that the event which a callback makes is likely to have. */
export function guessType(callback: Callback): string | undefined {
  return /\btype:\s*['"`](\w+)['"`]/.exec(Function.prototype.toString.call(callback))?.[1];
}
