import { isComment } from '../cells.ts';
import { fileError } from '../file-error.ts';
import type { FileReader } from '../file-reader.ts';
import { readLines } from '../text.ts';
import { CUT_SHORT, FfprobeEntries, TIME_KEYS } from './ffprobe-entries.ts';
import { MAX_TRACE_BYTES, type FrameListing } from './listing.ts';

const MARK =
  /<(?:\w+:)?ffprobe\b|\b(?:pkt_size|pkt_pos|pict_type|[pd]ts_time)=|^\W*size=\d+\W*$|\bpacket[|,.].*\bsize=/i;
/** `[FRAME]` of default, `[frames.frame.0]` of ini, `<frame` of xml, their ends, and `frame|` of compact and csv. */
const SECTION = /^[\s"]*(?:\[(?:[\w.]*\.)?(\/?[a-z_]+)(?:\.\d+)?\]|<(\/?[\w:]+)|([a-z_]+)"?[|,;\t])/;
/** `frames.frame.0.` of flat. */
const FLAT_PREFIX = /^(?:\w+\.)*?(?:frames|packets|packets_and_frames|streams)\.(\w+)\.\d+\.|^format\./;
const PAIR = /(?<![\w:.])([\w:.]+)=(?:"([^"]*)"|((?:[^\s|,;"]|,(?=\d))*))/g;
const KEYS = new Set([
  ...TIME_KEYS,
  ...'media_type codec_type stream_index size pkt_size pict_type r_frame_rate avg_frame_rate'.split(' '),
]);
/** Where sections are not marked, these keys begin those that follow the frames. */
const FIRST_KEYS = new Map([
  ['index', 'stream'],
  ['filename', 'format'],
]);

export const opensWithKeys = (opening: string): boolean =>
  opening.split('\n').some((text) => !isComment(text) && MARK.test(text));

/** Reads ffprobe's forms that are made of `key=value`: default, compact, csv with keys, flat, ini and xml. */
export async function readFfprobeKeys(files: FileReader, path: string): Promise<FrameListing> {
  const entries = new FfprobeEntries('ffprobe-keys');
  let values = new Map<string, string>();
  let [section, flatPrefix, firstLine, keysBefore] = ['', '', 1, 0];
  let unclosed: { end: string; line: number } | undefined;

  const begin = (next: string, line: number): void => {
    const ended = values;
    // Without wrappers or prefixes, only the keys tell the section. A lone size after fuller entries is the file's.
    const isPacket = ended.has('size') && (ended.size > 1 || keysBefore <= 1);
    const name = section || (isPacket ? 'packet' : ended.has('pkt_size') ? 'frame' : 'stream');
    keysBefore = ended.size;
    const problem = name === 'frame' || name === 'packet' ? entries.add(name, (key) => ended.get(key)) : undefined;
    if (problem !== undefined) throw fileError(path, `in this ${name}, ${problem}`, firstLine);
    if (name === 'stream') entries.addStream((key) => ended.get(key));
    [values, section, firstLine] = [new Map<string, string>(), next, line];
  };

  const readPart = (text: string, line: number): void => {
    const [, bracket, tag, prefix] = SECTION.exec(text) ?? [];
    const name = bracket ?? tag?.replace(/\w+:/, '') ?? prefix;
    if (name !== undefined) begin(name, line);
    if (name === unclosed?.end) unclosed = undefined;
    else if (name === 'ffprobe' || /\[(?:frame|packet)\]/.test(text)) unclosed ??= { end: `/${name}`, line };
    const [flat = '', flatName = 'format'] = FLAT_PREFIX.exec(text) ?? [];
    if (flat !== '' && flat !== flatPrefix) begin(flatName, line);
    flatPrefix = flat || flatPrefix;

    for (const [, key = '', inQuotes, bare = ''] of text.slice(flat.length).matchAll(PAIR)) {
      if (section === '' && FIRST_KEYS.has(key)) begin(FIRST_KEYS.get(key)!, line);
      if (!KEYS.has(key)) continue;
      const opensNext = /^(?:media|codec)_type$/.test(key) && section === '';
      if (opensNext || values.has(key)) begin(section, line);
      values.set(key, inQuotes ?? bare);
    }
  };

  await readLines(files, path, MAX_TRACE_BYTES, (text, line) => {
    if (!isComment(text)) for (const part of text.toLowerCase().split(/(?=<)/)) readPart(part, line);
  });
  if (unclosed) throw fileError(path, CUT_SHORT, unclosed.line);
  begin('', 0);
  return entries.listing();
}
