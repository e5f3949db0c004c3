import { InputError } from '../common/errors.ts';
import { printable } from '../common/printable.ts';

/** `problem` holds the cause and the remedy. Lines count from 1. */
export function fileError(path: string, problem: string, line?: number): InputError {
  return new InputError(`${printable(path)}${line === undefined ? '' : `, line ${line}`}: ${problem}`);
}

/** The file is not of the kind that was expected, as opposed to being one with a fault. */
export class WrongKindError extends InputError {
  readonly line: number | undefined;

  constructor(path: string, problem: string, line?: number) {
    super(fileError(path, problem, line).message);
    this.line = line;
  }
}

export function sizeText(sizeBytes: number): string {
  if (sizeBytes % 2 ** 30 === 0) return `${sizeBytes / 2 ** 30} GiB`;
  if (sizeBytes % 2 ** 20 === 0) return `${sizeBytes / 2 ** 20} MiB`;
  return sizeBytes % 1024 === 0 ? `${sizeBytes / 1024} KiB` : `${sizeBytes} bytes`;
}
