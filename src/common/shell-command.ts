import { printable } from './printable.ts';

const shellWord = (word: string): string =>
  /^[\w./=:,@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** A command line to copy. */
export const shellCommand = (words: readonly string[]): string =>
  printable(['spindle', ...words.map(shellWord)].join(' '));
