import { printable } from './printable.ts';

const shellWord = (word: string): string =>
  /^[\w./=:,@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** A command line to copy. */
export const shellCommand = (words: readonly string[]): string =>
  printable(['spindle', ...words.map(shellWord)].join(' '));

/** A file as a word of a command, where a leading dash would make it a flag. */
export const fileWord = (path: string): string => (path.startsWith('-') ? `./${path}` : path);
