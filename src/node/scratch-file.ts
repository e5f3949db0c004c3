import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError, messageOf } from '../common/errors.ts';
import { printable } from '../common/printable.ts';
import { RECORD_BYTES } from '../formats/block/spool.ts';
import type { ScratchFile } from '../formats/file-reader.ts';

type Move = (file: number, records: Float64Array, offset: number, bytes: number, position: number) => number;

const openFiles = new FinalizationRegistry<number>(closeSync);

/** The file has no name, so it is gone however the process ends. */
export function openScratch(): ScratchFile {
  const path = join(tmpdir(), `spindle-${randomUUID()}`);
  const file = explaining(() => openSync(path, 'wx+', 0o600));
  const moving =
    (move: Move): ScratchFile['read'] =>
    (records, bytes, position) =>
      explaining(() => {
        for (let done = 0; done < bytes;) {
          const moved = move(file, records, done, bytes - done, position + done);
          if (moved === 0) throw new Error('the file was cut short');
          done += moved;
        }
      });
  const scratch = { read: moving(readSync), write: moving(writeSync) };
  openFiles.register(scratch, file);
  explaining(() => unlinkSync(path));
  return scratch;
}

function explaining<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new InputError(
      `a long trace takes ${RECORD_BYTES} bytes a request in ${printable(tmpdir())}, which failed ` +
        `(${printable(messageOf(error))}). Make room there, or set TMPDIR to another folder.`,
    );
  }
}
