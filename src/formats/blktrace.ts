import { fileError } from './file-error.ts';

/** The last byte of blktrace's magic number is its version. */
const MAGIC = 0x65_61_74;
const MAX_VERSION = 8;

/** `head` is the start of the file, whose numbers are in the byte order of the machine that was traced. */
export function refuseBinaryBlktrace(path: string, head: Uint8Array): void {
  if (head.length < 4) return;
  const view = new DataView(head.buffer, head.byteOffset, 4);
  const isMagic = (word: number): boolean => word >>> 8 === MAGIC && (word & 0xff) <= MAX_VERSION;
  if (!isMagic(view.getUint32(0)) && !isMagic(view.getUint32(0, true))) return;
  throw fileError(
    path,
    'this is the binary output of blktrace. Turn it into text with "blkparse -i FILE -o trace.txt", and give that file.',
  );
}
