// What the commands say on standard error, and the exit statuses that go with it.
import { printable } from '../../common/printable.ts';

export const EXIT_STATUS = { no: 1, badInput: 2, bug: 70 } as const;

export const CLEAR_LINE = '\r\x1b[K';
const PATIENCE_MS = 1500;

/** For a message that repeats an argument. */
export const withoutPassword = (text: string): string => text.replace(/(rediss?:\/\/)\S*@/gi, '$1***@');

/** A line on standard error, in place of a progress bar if one is showing. */
export function notice(message: string): void {
  console.error(`${process.stderr.isTTY ? CLEAR_LINE : ''}spindle: ${printable(message)}`);
}

export const warn = (warning: string): void => console.error(`spindle: warning: ${printable(warning)}`);

/** On a terminal, says what is being waited for if `work` is not over at once. */
export function patiently<Result>(doing: string, work: Promise<Result>): Promise<Result> {
  const timer = setTimeout(() => process.stderr.isTTY && console.error(`${doing}…`), PATIENCE_MS);
  return work.finally(() => clearTimeout(timer));
}
