interface Decoder {
  write(bytes: Uint8Array): string;
  end(): string;
}

const SAMPLE_BYTES = 4096;
/** Out of 100. Below it chardet is guessing from a stray µ or é, which Windows-1252 explains best. */
const MIN_CONFIDENCE = 50;
const [LINE_FEED, RETURN] = [10, 13];
const REPLACEMENT = '\ufffd';

const strictUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Text without its byte-order mark. Unmarked bytes count as UTF-8 until a chunk proves otherwise. */
export async function* decode(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let decoder: Decoder | undefined;
  let unfinished: Uint8Array | undefined;
  for await (const chunk of chunks) {
    if (unfinished === undefined) decoder = unicodeDecoder(chunk);
    const bytes = unfinished?.length ? joined(unfinished, chunk) : chunk;
    const whole = bytes.subarray(0, decoder ? bytes.length : wholeUtf8Length(bytes));
    const text = decoder ? undefined : asUtf8(whole);
    if (text === undefined) decoder ??= await codePageDecoder(bytes);
    unfinished = bytes.subarray(decoder ? bytes.length : whole.length);
    yield text ?? decoder!.write(bytes);
  }
  if (unfinished?.length) {
    decoder = await codePageDecoder(unfinished);
    yield decoder.write(unfinished);
  }
  yield decoder?.end() ?? '';
}

function asUtf8(bytes: Uint8Array): string | undefined {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return undefined;
  }
}

function joined(first: Uint8Array, second: Uint8Array): Uint8Array {
  const both = new Uint8Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** Leaves out a character that the end of the chunk cuts in two. */
function wholeUtf8Length(bytes: Uint8Array): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const leadingOnes = Math.clz32(~(bytes[bytes.length - back]! << 24));
    if (leadingOnes !== 1) return leadingOnes > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

function unicodeDecoder(head: Uint8Array): Decoder | undefined {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, at) => head[at] === byte);
  if (startsWith(0xff, 0xfe, 0, 0)) return utf32Decoder(true);
  if (startsWith(0, 0, 0xfe, 0xff)) return utf32Decoder(false);
  if (startsWith(0xef, 0xbb, 0xbf)) return builtInDecoder('utf-8');
  if (startsWith(0xff, 0xfe)) return builtInDecoder('utf-16le');
  if (startsWith(0xfe, 0xff)) return builtInDecoder('utf-16be');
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

async function codePageDecoder(bytes: Uint8Array): Promise<Decoder> {
  const { analyse } = await import('chardet');
  const best = analyse(linesBeyondAscii(bytes)).find(({ name }) => !/^(?:UTF|ASCII|ISO-2022)/.test(name));
  const isTrusted = best !== undefined && best.confidence >= MIN_CONFIDENCE && best.name !== 'ISO-8859-1';
  try {
    return builtInDecoder(isTrusted ? best.name : 'windows-1252');
  } catch {
    // This platform does not know that code page.
    return builtInDecoder('windows-1252');
  }
}

/** Rows of digits would drown the few words that tell code pages apart. */
function linesBeyondAscii(bytes: Uint8Array): Uint8Array {
  const sample: number[] = [];
  for (let start = 0, end = 0; end <= bytes.length && sample.length < SAMPLE_BYTES; end++) {
    if (end < bytes.length && bytes[end] !== LINE_FEED && bytes[end] !== RETURN) continue;
    const line = bytes.subarray(start, end);
    start = end + 1;
    if (!line.some((byte) => byte >= 0x80)) continue;
    if (sample.length > 0) sample.push(LINE_FEED);
    sample.push(...line.subarray(0, SAMPLE_BYTES));
  }
  return Uint8Array.from(sample.slice(0, SAMPLE_BYTES));
}

function builtInDecoder(encoding: string): Decoder {
  const decoder = new TextDecoder(encoding);
  return { write: (bytes) => decoder.decode(bytes, { stream: true }), end: () => decoder.decode() };
}

/** `TextDecoder` has no UTF-32. The text must begin with its byte-order mark. */
function utf32Decoder(isLittleEndian: boolean): Decoder {
  let unfinished: Uint8Array = new Uint8Array(0);
  let markBytes = 4;
  return {
    write(chunk): string {
      const bytes = joined(unfinished, chunk);
      const view = new DataView(bytes.buffer);
      let [text, at] = ['', markBytes];
      for (; at + 4 <= bytes.length; at += 4) {
        const point = view.getUint32(at, isLittleEndian);
        text += point <= 0x10ffff ? String.fromCodePoint(point) : REPLACEMENT;
      }
      [unfinished, markBytes] = [bytes.subarray(at), 0];
      return text;
    },
    end: () => (unfinished.length > 0 ? REPLACEMENT : ''),
  };
}
