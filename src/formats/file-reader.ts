import type { InputError } from '../common/errors.ts';
import { fileError, sizeText } from './file-error.ts';

/**
 * All that Spindle asks of a file system when it reads. Every reader of a format is given one, so that none needs an
 * API of Node, and so that a study can learn which files a job opens.
 */
export interface FileReader {
  /**
   * A file's content in chunks, unpacked if it is gzip. What is wrong with it is thrown as an `InputError`. A file
   * above `maxBytes` may be refused before it is read. With `mayBeCutOff`, gzip that stops short gives what it holds.
   */
  read(path: string, maxBytes: number, mayBeCutOff: boolean): AsyncIterable<Uint8Array>;
  /** Lends `use` the file as it is stored, to read any part of it. Without this, no movie can be read. */
  withOpen?<Result>(path: string, use: (file: OpenFile) => Promise<Result>): Promise<Result>;
  /** Undefined if nothing has this path. */
  status(path: string): FileStatus | undefined;
  /** The names in a folder; undefined if there is no such folder. */
  list(folder: string): string[] | undefined;
  /** Room for a long block trace. Without it the whole trace stays in memory. */
  openScratch?(): ScratchFile;
}

export interface OpenFile {
  readonly sizeBytes: number;
  /** The bytes from `start` up to `end`, which is at most `sizeBytes`. */
  read(start: number, end: number): Promise<Uint8Array>;
}

export interface FileStatus {
  /** It changes when the file does. Without it, nothing that was read from the file is kept for another run. */
  readonly version?: string;
  /** The file changed so lately that it could change again with no change of `version`. */
  readonly isFresh?: boolean;
}

/** A file with no name, which is gone once nothing refers to it. Both methods move all the bytes, or throw. */
export interface ScratchFile {
  write(records: Float64Array, bytes: number, position: number): void;
  read(records: Float64Array, bytes: number, position: number): void;
}

export function tooLarge(path: string, maxBytes: number): InputError {
  return fileError(
    path,
    `the content is larger than the limit of ${sizeText(maxBytes)}. Check that this is the right file, or shorten it.`,
  );
}
