import { readdirSync, statSync } from 'node:fs';
import { open, stat, type FileHandle } from 'node:fs/promises';
import { InputError } from '../common/errors.ts';
import { printable } from '../common/printable.ts';
import { fileError } from '../formats/file-error.ts';
import { tooLarge, type FileReader, type OpenFile } from '../formats/file-reader.ts';
import { openScratch } from './scratch-file.ts';

const CHUNK_BYTES = 2 ** 16;
/** Each read is a round trip to another thread, so one fetches several chunks. */
const READ_BYTES = 8 * CHUNK_BYTES;
const GZIP_MAGIC = 0x1f8b;
/** Real traces shrink about tenfold. A small one of constant size shrinks far more, hence the allowance. */
const MAX_EXPANSION = 200;
const EXPANSION_ALLOWANCE_BYTES = 4 * 2 ** 20;

/** A file's times are coarse, so one that is younger than this could change again without their showing it. */
const SETTLED_MS = 2000;

/** Is told of each file that a reader opens, and gives the path to open in its place. It may refuse by throwing. */
export type Redirect = (path: string) => string;

/** A study learns its inputs through `redirect`, and a worker on another machine reads its copies of them. */
export const redirectedFiles = (redirect: Redirect): FileReader => ({
  read: (path, maxBytes, mayBeCutOff) => readBytes(path, redirect, maxBytes, mayBeCutOff),
  withOpen: (path, use) => withOpen(path, redirect, use),
  status: (path) =>
    unlessMissing(() => {
      const { dev, ino, size, mtimeMs, ctimeMs } = statSync(redirect(path));
      return { version: `${dev} ${ino} ${size} ${mtimeMs} ${ctimeMs}`, isFresh: Date.now() - ctimeMs <= SETTLED_MS };
    }),
  list: (folder) => unlessMissing(() => readdirSync(folder)),
  openScratch,
});

/** This machine's file system. */
export const nodeFiles = redirectedFiles((path) => path);

export const isFile = (path: string): boolean => unlessMissing(() => !statSync(path).isDirectory()) ?? false;

/** What is wrong with a path is for whoever reads it to say. */
function unlessMissing<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

async function* readBytes(
  path: string,
  redirect: Redirect,
  maxBytes: number,
  mayBeCutOff: boolean,
): AsyncGenerator<Buffer> {
  let file: FileHandle | undefined;
  try {
    const actual = redirect(path);
    if ((await regularFileSize(path, actual)) > maxBytes) throw tooLarge(path, maxBytes);
    file = await open(actual);
    const { buffer: magic } = await file.read(Buffer.alloc(2), 0, 2, 0);
    yield* magic.readUInt16BE() === GZIP_MAGIC ? unpacked(path, file, mayBeCutOff) : stored(file);
  } catch (error) {
    throw explained(path, error);
  } finally {
    await file?.close();
  }
}

async function withOpen<Result>(
  path: string,
  redirect: Redirect,
  use: (file: OpenFile) => Promise<Result>,
): Promise<Result> {
  let file: FileHandle | undefined;
  try {
    const actual = redirect(path);
    const sizeBytes = await regularFileSize(path, actual);
    const opened = (file = await open(actual));
    const read = async (start: number, end: number): Promise<Uint8Array> => {
      const { buffer, bytesRead } = await opened.read(new Uint8Array(end - start), 0, end - start, start);
      return buffer.subarray(0, bytesRead);
    };
    return await use({ sizeBytes, read });
  } catch (error) {
    throw explained(path, error);
  } finally {
    await file?.close();
  }
}

/** Asked before opening, because opening a FIFO waits for a writer. */
async function regularFileSize(path: string, actual: string): Promise<number> {
  const status = await stat(actual);
  if (status.isDirectory()) throw fileError(path, 'this is a folder. Name a file in it.');
  if (!status.isFile()) {
    throw fileError(path, 'this is a pipe, socket or device, not a regular file. Save its content to a file first.');
  }
  return status.size;
}

async function* stored(file: FileHandle): AsyncGenerator<Buffer> {
  for (;;) {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(READ_BYTES), 0, READ_BYTES, null);
    if (bytesRead === 0) return;
    for (let at = 0; at < bytesRead; at += CHUNK_BYTES)
      yield buffer.subarray(at, Math.min(bytesRead, at + CHUNK_BYTES));
  }
}

async function* unpacked(path: string, file: FileHandle, mayBeCutOff: boolean): AsyncGenerator<Buffer> {
  const [{ constants, createGunzip }, { pipeline }] = await Promise.all([import('node:zlib'), import('node:stream')]);
  const gunzip = createGunzip({
    chunkSize: CHUNK_BYTES,
    finishFlush: mayBeCutOff ? constants.Z_SYNC_FLUSH : constants.Z_FINISH,
  });
  // A failure anywhere in the pipeline destroys its last stream, so it surfaces through the iteration.
  const chunks: AsyncIterable<Buffer> = pipeline(stored(file), gunzip, () => {});
  let sizeBytes = 0;
  for await (const chunk of chunks) {
    sizeBytes += chunk.length;
    if (sizeBytes > Math.max(EXPANSION_ALLOWANCE_BYTES, gunzip.bytesWritten * MAX_EXPANSION)) {
      throw fileError(
        path,
        `the gzip file unpacks to over ${MAX_EXPANSION} times its size. If that is intended, unpack it first.`,
      );
    }
    yield chunk;
  }
}

function explained(path: string, error: unknown): unknown {
  if (error instanceof InputError || !(error instanceof Error) || !('code' in error)) return error;
  const code = String(error.code);
  if (code === 'ENOENT' || code === 'ENOTDIR') return fileError(path, 'there is no such file. Check the path.');
  if (code === 'EACCES' || code === 'EPERM') {
    return fileError(path, 'permission to read the file is denied. Change its permissions, or use a copy.');
  }
  if (code.startsWith('Z_')) {
    return fileError(path, `the gzip file is damaged or cut short (${error.message}). Get a fresh copy.`);
  }
  return fileError(path, `the file cannot be read (${printable(code)}). Check the path and the drive that holds it.`);
}
