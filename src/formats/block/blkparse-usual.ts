import { TRACE_SECTOR_BYTES, UNIT_NS, type Action, type BlockRequest, type RowKind } from './vocabulary.ts';

const [SPACE, ZERO, NINE, W] = [32, 48, 57, 87];

/** Device, CPU, sequence, seconds and process. The limits on digits keep every number exact. */
const HEAD = String.raw` *\d+,\d+ +\d+ +\d+ +\d{1,6}\.\d{9} +\d+ +`;
const TRANSFER = String.raw` +[RW][ABFSM]{0,4} \d{1,15} \+ [1-9]\d{0,14} `;

/** Reads the lines that are just as blkparse prints them, where they lie, without cutting them into cells. */
export class UsualLines {
  /** The lines of all other actions, which are six in seven of a capture. */
  private readonly note: RegExp;
  private readonly request: RegExp;
  private at = 0;

  constructor(action: Action) {
    this.note = new RegExp(`${HEAD}(?:[${'ACDFGIMQ'.replace(action, '')}]${TRANSFER}|(?:[PU]|UT|m) +N )`, 'y');
    this.request = new RegExp(`${HEAD}${action}${TRANSFER}`, 'y');
  }

  parse(text: string, start: number, into: BlockRequest): RowKind | undefined {
    const { note, request } = this;
    note.lastIndex = start;
    if (note.test(text)) return 'note';
    request.lastIndex = start;
    if (!request.test(text)) return undefined;

    const device = afterSpaces(text, start);
    this.at = afterWord(text, device);
    into.device = text.slice(device, this.at);
    this.skipWords(text, 2);
    into.timeNs = this.number(text) * UNIT_NS.s + this.number(text);
    this.skipWords(text, 2);
    into.isWrite = text.charCodeAt(afterSpaces(text, this.at)) === W;
    into.offsetBytes = this.number(text) * TRACE_SECTOR_BYTES;
    into.bytes = this.number(text) * TRACE_SECTOR_BYTES;
    return 'request';
  }

  private skipWords(text: string, count: number): void {
    for (let word = 0; word < count; word++) this.at = afterWord(text, afterSpaces(text, this.at));
  }

  /** The next run of digits. */
  private number(text: string): number {
    let { at } = this;
    let code = text.charCodeAt(at);
    while (code < ZERO || code > NINE) code = text.charCodeAt(++at);
    let value = 0;
    for (; code >= ZERO && code <= NINE; code = text.charCodeAt(++at)) value = value * 10 + (code - ZERO);
    this.at = at;
    return value;
  }
}

function afterSpaces(text: string, start: number): number {
  let at = start;
  while (text.charCodeAt(at) === SPACE) at++;
  return at;
}

function afterWord(text: string, start: number): number {
  let at = start;
  while (text.charCodeAt(at) > SPACE) at++;
  return at;
}
