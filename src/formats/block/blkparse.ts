import { quoted } from '../../common/printable.ts';
import { UsualLines } from './blkparse-usual.ts';
import { Requeues } from './requeues.ts';
import { BadRow, type Row } from './row.ts';
import { Timestamps } from './timestamps.ts';
import {
  ACTIONS,
  TRACE_SECTOR_BYTES,
  type Action,
  type BlockRequest,
  type BlockTraceOptions,
  type Parser,
  type RowKind,
} from './vocabulary.ts';

const COLUMNS = 'blkparse (device, CPU, sequence, seconds, process, action, RWBS, sector + sectors)';
const [DEVICE, TIME, ACTION, RWBS, SECTOR, PLUS, SECTORS] = [0, 3, 5, 6, 7, 8, 9];

const DEVICE_NUMBERS = /^\d+[,:;\s]+\d+$/;
const KNOWN_ACTION = /^(?:[ABCDFGIMPQRSTUX]|UT)$/i;
const KNOWN_RWBS = /^[RWDNFABSME]{1,8}$/i;
/** What blkparse prints before and after the events. `-s` adds a summary for each process, under its name and id. */
const SUMMARY =
  /^\W*(?:(?:CPU\d+|Total|Throughput|Events)\W+\(|(?:Reads?|Writes?|PC|IO|Allocation|Dispatch|Completion)\W+[a-z].*:|Skips:|Input\W+file\W|Trace started|discarded\W+traces\W|\S.{0,40} \(\d+(?:, \.\.\.)?\)\W*$)/i;

/** An event before the origin is printed as 2^64 ns less its earliness, with the seconds taken modulo 2^32. */
const WRAP_SECONDS = '1266874';
const WRAP = { seconds: 1_266_874_889, ns: 709_551_616 };

/** One request gives several lines, of which those of one action are taken. */
export class BlkparseParser implements Parser {
  bestAction: Action | undefined = undefined;
  /** Made at the first request, since until then every line may change `bestAction`. */
  private usual: UsualLines | undefined = undefined;
  private readonly action: Action;
  private readonly requeues: Requeues | undefined;
  private readonly timestamps = new Timestamps(1e9, false, 0);

  constructor({ action = 'Q' }: BlockTraceOptions) {
    this.action = action;
    this.requeues = action === 'D' ? new Requeues() : undefined;
  }

  parseUsual(text: string, start: number, into: BlockRequest): RowKind | undefined {
    const kind = this.usual?.parse(text, start, into);
    return kind === 'request' && this.requeues?.issue(into) === false ? 'note' : kind;
  }

  parse(row: Row, into: BlockRequest): RowKind {
    // A spreadsheet takes the device's comma for a separator.
    if (row.count > SECTOR && /^\d+$/.test(row.cell(DEVICE))) row.joinCells(DEVICE, 1);
    const device = row.cell(DEVICE);
    if (!DEVICE_NUMBERS.test(device)) {
      if (SUMMARY.test(row.text)) return 'note';
      throw new BadRow(
        `${quoted(row.text.trim())} is neither an event of blkparse's nor part of its summary. Correct or remove the row.`,
      );
    }
    row.demandCells(RWBS + 1, Infinity, COLUMNS);
    const [letter, rwbs] = [row.cell(ACTION), row.cell(RWBS)];
    if (!KNOWN_ACTION.test(letter) || !KNOWN_RWBS.test(rwbs))
      throw new BadRow(
        `${quoted(`${letter} ${rwbs}`)} is not an action and its RWBS, such as "Q WS". Correct or remove the row.`,
      );
    if (this.requeues && /^r$/i.test(letter) && row.cell(PLUS) === '+')
      this.requeues.handBack(device.replace(/\D+/, ','), row.whole(SECTOR, 'sector') * TRACE_SECTOR_BYTES);
    const action = letter.toUpperCase() as Action;
    if (!ACTIONS.includes(action)) return 'note';

    const isWrite = /w/i.test(rwbs);
    const bytes = isWrite || /r/i.test(rwbs) ? this.bytesOf(row) : 0;
    if (bytes > 0 && ACTIONS.indexOf(action) <= ACTIONS.indexOf(this.bestAction ?? 'C')) this.bestAction = action;
    if (action !== this.action) return 'note';
    if (bytes === 0) return 'other';
    this.usual ??= new UsualLines(action);
    into.device = device.replace(/\D+/, ',');
    into.isWrite = isWrite;
    into.bytes = bytes;
    into.offsetBytes = row.whole(SECTOR, 'sector') * TRACE_SECTOR_BYTES;
    into.timeNs = this.timeOf(row);
    return this.requeues?.issue(into) === false ? 'note' : 'request';
  }

  /** A flush has only its process after the RWBS or the sector, and a SCSI command its bytes in parentheses. */
  private bytesOf(row: Row): number {
    if (row.cell(PLUS) !== '+' && [SECTOR, PLUS].some((index) => /^[[(]/.test(row.cell(index)))) return 0;
    row.demandCells(SECTORS + 1, Infinity, COLUMNS);
    if (row.cell(PLUS) !== '+') throw new BadRow('the row has no "sector + sectors". Correct or remove the row.');
    return row.whole(SECTORS, 'size') * TRACE_SECTOR_BYTES;
  }

  private timeOf(row: Row): number {
    const isWrapped = row.text.startsWith(WRAP_SECONDS, row.starts[TIME]);
    const [, seconds, fraction] = (isWrapped && /^(\d{10})[.,](\d{9})$/.exec(row.cell(TIME))) || [];
    if (seconds === undefined) return this.timestamps.read(row, TIME);
    return (Number(seconds) - WRAP.seconds) * 1e9 + Number(fraction) - WRAP.ns;
  }
}
