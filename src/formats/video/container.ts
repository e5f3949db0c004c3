// oxlint-disable no-control-regex
import { fileError } from '../file-error.ts';
import type { FileReader, OpenFile } from '../file-reader.ts';
import { FFPROBE_COMMAND } from './listing.ts';

export const LIST_WITH_FFPROBE = `list its frames, and give that file in its place: ${FFPROBE_COMMAND} > movie.csv`;

const ISO = /^[\0-\x08][^]{3}(?:ftyp|styp|moov|moof|free|skip|wide)|^[^]{4}mdat[^]*\0\0/;
const MATROSKA = /^\x1aE\xdf\xa3/;
/** How the containers that only ffprobe can list begin. */
const OTHERS: Readonly<Record<string, RegExp>> = {
  AVI: /^RIFF[^]{4}AVI/,
  'MPEG transport stream': /^(?:[^]{4})?G[^]{2}(?:[\x10-\x1f][^]|[\x30-\x3f]\0)(?:[^]{183}|[^]{187})G/,
  'MPEG or raw video': /^\0{2,3}\x01[^\0]|^\0\0\0\x01\0/,
  FLV: /^FLV\x01/,
  'ASF or WMV': /^0&\xb2u/,
  Ogg: /^OggS\0/,
  MXF: /^\x06\x0e\+4/,
  IVF: /^DKIF\0/,
  RealMedia: /^\.RMF\0/,
  Y4M: /^YUV4MPEG2 /,
};
const HEAD_BYTES = 256;

const bytesAt = (file: OpenFile, start: number, count: number): Promise<Uint8Array> =>
  file.read(start, Math.min(file.sizeBytes, start + count));
const headOf = async (file: OpenFile): Promise<string> => String.fromCharCode(...(await bytesAt(file, 0, HEAD_BYTES)));
const bigEndian = (bytes: Uint8Array): number => bytes.reduce((value, byte) => value * 256 + byte, 0);

/** Whether the file begins as MP4, MOV, Matroska or WebM. A movie in another container is refused. */
export async function isMovie(files: FileReader, path: string): Promise<boolean> {
  const head = (await files.withOpen?.(path, headOf)) ?? '';
  if (ISO.test(head) || MATROSKA.test(head)) return true;
  const [other] = Object.entries(OTHERS).find(([, start]) => start.test(head)) ?? [];
  if (other === undefined) return false;
  throw fileError(
    path,
    `this is a movie (${other}), but only MP4, MOV, Matroska and WebM are read directly. Have ffprobe ${LIST_WITH_FFPROBE}`,
  );
}

/** Whether an outermost part claims more bytes than are left. The library would just give the frames that are there. */
export async function isCutShort(file: OpenFile): Promise<boolean> {
  const lengthOf = MATROSKA.test(await headOf(file)) ? elementLength : boxLength;
  let at = 0;
  while (at + 16 <= file.sizeBytes) {
    const length = lengthOf(await bytesAt(file, at, 16));
    if (length === undefined) return false;
    at += length;
  }
  return at > file.sizeBytes;
}

/** Undefined for a box that runs to the end of the file, and for a trailer that is no box. */
function boxLength(header: Uint8Array): number | undefined {
  const short = bigEndian(header.subarray(0, 4));
  const length = short === 1 ? bigEndian(header.subarray(8)) : short;
  return length >= 8 && /^[a-z]{4}$/.test(String.fromCharCode(...header.subarray(4, 8))) ? length : undefined;
}

/** Undefined for a live recording, whose length is all ones, and for anything but the header and a segment. */
function elementLength(header: Uint8Array): number | undefined {
  if (![0x1a45dfa3, 0x18538067].includes(bigEndian(header.subarray(0, 4)))) return undefined;
  const width = Math.clz32(header[4]!) - 23;
  const digits = header.slice(4, 4 + width).map((byte, index) => (index === 0 ? byte & (0xff >> width) : byte));
  const length = bigEndian(digits);
  return length >= 2 ** (7 * width) - 1 ? undefined : 4 + width + length;
}
