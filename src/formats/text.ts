import { refuseBinaryBlktrace } from './blktrace.ts';
import { decode } from './encoding.ts';
import { fileError } from './file-error.ts';
import { tooLarge, type FileReader } from './file-reader.ts';

const MAX_LINE_LENGTH = 65_536;

// oxlint-disable no-control-regex
/** Control characters other than white space, escape and Ctrl-Z. */
const BINARY = /[\x00-\x08\x0e-\x19\x1c-\x1f]/;
const VISIBLE = /[^\s\x1a]/;
// oxlint-enable no-control-regex
const CTRL_Z = '\x1a';

/** The whole file, with `\n` for every line ending. `maxBytes` also bounds what a gzip file unpacks to. */
export async function readText(files: FileReader, path: string, maxBytes: number): Promise<string> {
  let text = '';
  for await (const piece of readPieces(files, path, maxBytes)) text += piece;
  return text;
}

/** At least `length` characters from the first visible one, or all there are: enough to tell a format. */
export async function readOpening(files: FileReader, path: string, maxBytes: number, length: number): Promise<string> {
  let opening = '';
  for await (const piece of readPieces(files, path, maxBytes)) {
    opening = (opening + piece).trimStart();
    if (opening.length >= length) break;
  }
  return opening;
}

export interface LineOptions {
  readonly maxLineLength?: number;
  /** A gzip file that stops short gives the lines it holds, and no error. */
  readonly mayBeCutOff?: boolean;
}

/** Streams the file to `visit`, blank lines included. Lines count from 1. What `visit` throws ends the reading. */
export function readLines(
  files: FileReader,
  path: string,
  maxBytes: number,
  visit: (text: string, line: number) => void,
  options?: LineOptions,
): Promise<void> {
  return readLinesInPlace(
    files,
    path,
    maxBytes,
    (text, start, end, line) => visit(text.slice(start, end), line),
    options,
  );
}

/** The same, with each line left where it lies in a longer text. */
export async function readLinesInPlace(
  files: FileReader,
  path: string,
  maxBytes: number,
  visit: (text: string, start: number, end: number, line: number) => void,
  { maxLineLength = MAX_LINE_LENGTH, mayBeCutOff = false }: LineOptions = {},
): Promise<void> {
  let line = 1;
  let unfinished = '';
  const checkLength = (length: number): void => {
    if (length <= maxLineLength) return;
    throw fileError(
      path,
      `the line is longer than the limit of ${maxLineLength} characters. Put each record on a line of its own.`,
      line,
    );
  };
  const visitPiece = (piece: string): void => {
    let start = 0;
    for (let end = piece.indexOf('\n'); end >= 0; start = end + 1, end = piece.indexOf('\n', start)) {
      checkLength(unfinished.length + end - start);
      if (unfinished === '') visit(piece, start, end, line++);
      else visit(unfinished + piece.slice(0, end), 0, unfinished.length + end, line++);
      unfinished = '';
    }
    unfinished += piece.slice(start);
    checkLength(unfinished.length);
  };
  for await (const piece of readPieces(files, path, maxBytes, mayBeCutOff)) visitPiece(piece);
  if (unfinished !== '') visit(unfinished, 0, unfinished.length, line);
}

/** The text in pieces of any length, with `\n` for every line ending. */
export async function* readPieces(
  files: FileReader,
  path: string,
  maxBytes: number,
  mayBeCutOff = false,
): AsyncGenerator<string> {
  let line = 1;
  let blank = true;
  let afterReturn = false;
  for await (const decoded of decode(bounded(path, maxBytes, files.read(path, maxBytes, mayBeCutOff)))) {
    if (decoded === '') continue;
    const rest = decoded.slice(afterReturn && decoded.startsWith('\n') ? 1 : 0);
    const piece = withoutEndMarks(rest.includes('\r') ? rest.replace(/\r\n?/g, '\n') : rest);
    afterReturn = decoded.endsWith('\r');
    const binaryAt = piece.search(BINARY);
    if (binaryAt >= 0) {
      throw fileError(
        path,
        'the file holds binary data, not text. Unpack an archive, export a spreadsheet as CSV, or replace a damaged copy.',
        line + lineBreaks(piece.slice(0, binaryAt)),
      );
    }
    line += lineBreaks(piece);
    blank &&= !VISIBLE.test(piece);
    yield piece;
  }
  if (blank) throw fileError(path, 'the file is empty. Check that it was saved or copied in full.');
}

async function* bounded(path: string, maxBytes: number, chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let sizeBytes = 0;
  for await (const chunk of chunks) {
    if (sizeBytes === 0) refuseBinaryBlktrace(path, chunk);
    if ((sizeBytes += chunk.length) > maxBytes) throw tooLarge(path, maxBytes);
    yield chunk;
  }
}

/** DOS ends a file with Ctrl-Z. One with text after it on its line stays, so that it cannot join two numbers. */
function withoutEndMarks(piece: string): string {
  if (!piece.includes(CTRL_Z)) return piece;
  const trimmed = (text: string): string => {
    let end = text.length;
    while (text[end - 1] === CTRL_Z) end--;
    return text.slice(0, end);
  };
  return piece.split('\n').map(trimmed).join('\n');
}

function lineBreaks(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}
