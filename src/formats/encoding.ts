import { isUtf8 } from 'node:buffer';

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

const SAMPLE_BYTES = 4096;
/** Out of 100. Below it chardet is guessing from a stray µ or é, which Windows-1252 explains best. */
const MIN_CONFIDENCE = 50;

/** Text without its byte-order mark. Unmarked bytes count as UTF-8 until a chunk proves otherwise. */
export async function* decode(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let decoder: Decoder | undefined;
  let unfinished: Buffer | undefined;
  for await (const chunk of chunks) {
    if (unfinished === undefined) decoder = await unicodeDecoder(chunk);
    const bytes = unfinished?.length ? Buffer.concat([unfinished, chunk]) : chunk;
    const whole = bytes.subarray(0, decoder ? bytes.length : wholeUtf8Length(bytes));
    if (!decoder && !isUtf8(whole)) decoder = await codePageDecoder(bytes);
    unfinished = bytes.subarray(decoder ? bytes.length : whole.length);
    yield decoder ? decoder.write(bytes) : whole.toString();
  }
  if (unfinished?.length) {
    decoder = await codePageDecoder(unfinished);
    yield decoder.write(unfinished);
  }
  yield decoder?.end() ?? '';
}

/** Leaves out a character that the end of the chunk cuts in two. */
function wholeUtf8Length(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const leadingOnes = Math.clz32(~(bytes.readUInt8(bytes.length - back) << 24));
    if (leadingOnes !== 1) return leadingOnes > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

async function unicodeDecoder(head: Buffer): Promise<Decoder | undefined> {
  const mark = head.toString('hex', 0, 4);
  if (mark === 'fffe0000') return iconvDecoder('utf-32le');
  if (mark === '0000feff') return iconvDecoder('utf-32be');
  if (mark.startsWith('efbbbf')) return builtInDecoder('utf-8');
  if (mark.startsWith('fffe')) return builtInDecoder('utf-16le');
  if (mark.startsWith('feff')) return builtInDecoder('utf-16be');

  // In UTF-16, every ASCII character has a zero byte, always on the same side.
  const units = Math.min(head.length, SAMPLE_BYTES) >> 1;
  let zeroFirst = 0;
  let zeroSecond = 0;
  for (let unit = 0; unit < units; unit++) {
    if (head[2 * unit] === 0) zeroFirst++;
    if (head[2 * unit + 1] === 0) zeroSecond++;
  }
  if (Math.abs(zeroFirst - zeroSecond) <= units / 3) return undefined;
  return builtInDecoder(zeroFirst > zeroSecond ? 'utf-16be' : 'utf-16le');
}

async function codePageDecoder(bytes: Buffer): Promise<Decoder> {
  const { analyse } = await import('chardet');
  // Rows of digits would drown the few words that tell code pages apart.
  const telling = bytes
    .toString('latin1')
    .split(/[\r\n]/)
    .filter((line) => /[\x80-\xff]/.test(line));
  const sample = Buffer.from(telling.join('\n'), 'latin1').subarray(0, SAMPLE_BYTES);
  const best = analyse(sample).find(({ name }) => !/^(?:UTF|ASCII|ISO-2022)/.test(name));
  const trusted = best !== undefined && best.confidence >= MIN_CONFIDENCE && best.name !== 'ISO-8859-1';
  return iconvDecoder(trusted ? best.name : 'windows-1252');
}

function builtInDecoder(encoding: string): Decoder {
  const decoder = new TextDecoder(encoding);
  return { write: (bytes) => decoder.decode(bytes, { stream: true }), end: () => decoder.decode() };
}

async function iconvDecoder(encoding: string): Promise<Decoder> {
  const { default: iconv } = await import('iconv-lite');
  return iconv.getDecoder(iconv.encodingExists(encoding) ? encoding : 'windows-1252');
}
