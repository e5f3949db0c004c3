import { randomUUID } from 'node:crypto';
import { closeSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { fileError } from '../formats/file-error.ts';

export type Write = (content: string | Uint8Array) => void;

const CHUNK_LENGTH = 2 ** 18;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist. Create the folder, or name another place.',
  ENOTDIR: 'a part of its path is not a folder. Name another place.',
  EACCES: 'permission is denied. Name another place.',
  EROFS: 'the drive is read-only. Name another place.',
  ENOSPC: 'the drive is full. Free some space, or write less.',
};

function attempt<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Error && 'code' in error)) throw error;
    const code = String(error.code);
    throw fileError(path, `the file cannot be written: ${REASONS[code] ?? `${code}. Name another place.`}`);
  }
}

/** The file to replace. A link is followed, so that it stays a link. */
function targetOf(path: string, inputs: readonly string[]): string {
  if (path === '') throw fileError('""', 'the name of the output is empty. Name a file.');
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing === undefined) return path;
  if (!existing.isFile()) throw fileError(path, 'this is a folder, pipe or device. Name a regular file.');
  for (const input of inputs) {
    const { dev, ino } = statSync(input, { throwIfNoEntry: false }) ?? {};
    if (dev === existing.dev && ino === existing.ino) {
      throw fileError(path, 'this is an input of the command, and would be overwritten. Name another file.');
    }
  }
  return realpathSync(path);
}

/**
 * Writes a file whole or not at all, with gzip if its name ends in `.gz`. None of `inputs` is ever replaced. `produce`
 * should yield to the event loop now and then, or Ctrl-C has to wait for it.
 */
export async function writeWhole(
  path: string,
  inputs: readonly string[],
  produce: (write: Write) => void | Promise<void>,
): Promise<void> {
  const target = attempt(path, () => targetOf(path, inputs));
  const temporary = join(dirname(target), `.spindle-${randomUUID()}.tmp`);
  const file = attempt(path, () => openSync(temporary, 'wx'));
  const cleanUp = (): void => {
    for (const signal of SIGNALS) process.off(signal, stop);
    rmSync(temporary, { force: true });
  };
  const stop = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, stop);

  // Each chunk is a gzip member of its own. That is standard, and lets the simulation write without waiting.
  const isGzip = /\.gz$/i.test(path);
  let pending = '';
  const put = (content: string | Uint8Array): void =>
    attempt(path, () => writeFileSync(file, isGzip ? gzipSync(content, { level: 4 }) : content));
  const flush = (): void => {
    put(pending);
    pending = '';
  };
  try {
    try {
      await produce((content) => {
        if (pending.length >= CHUNK_LENGTH || typeof content !== 'string') flush();
        if (typeof content === 'string') pending += content;
        else put(content);
      });
      flush();
    } finally {
      closeSync(file);
    }
    await yieldToEventLoop(); // lets a signal that is already waiting take effect
    attempt(path, () => renameSync(temporary, target));
  } finally {
    cleanUp();
  }
}

/** Refuses a place that cannot be written before a long piece of work, and not after it. */
export async function checkWritable(path: string, inputs: readonly string[]): Promise<void> {
  const enough = new Error('the file can be written');
  await writeWhole(path, inputs, () => Promise.reject(enough)).catch((error: unknown) => {
    if (error !== enough) throw error;
  });
}
