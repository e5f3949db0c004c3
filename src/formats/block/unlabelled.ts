import { quoted } from '../../common/printable.ts';
import type { Header } from './header.ts';
import { HEX_TRANSFER } from './operations.ts';
import { BadRow, type Row } from './row.ts';
import { MAX_DISKSIM_DEVICE, MAX_DISKSIM_FLAGS, SIGNS } from './signs.ts';
import type { TableParser } from './table.ts';
import { TABLES } from './tables.ts';
import type { Totals } from './totals.ts';
import {
  settleWith,
  TRACE_SECTOR_BYTES,
  UNIT_NS,
  type BlockFormat,
  type BlockRequest,
  type BlockTraceOptions,
  type Parser,
  type RowKind,
} from './vocabulary.ts';

const FIVE_NUMBERS: readonly BlockFormat[] = ['disksim-ascii', 'tencent-cbs', 'fio-latency'];
/** Times that are closer on average cannot be nanoseconds: that would be ten million requests a second. */
const MIN_NANOSECOND_GAP = 100;
const MAX_KINDS_OF_FLAGS = 16;

const NAME_IT = `Name the format ${settleWith('format', 'format')}.`;
const nameOf = (format: BlockFormat): string => TABLES.get(format)!.name;

/** Reads a format that was told from the first rows alone, and holds that choice against the whole file. */
export class UnlabelledParser implements Parser {
  private readonly format: BlockFormat;
  private readonly parser: TableParser;
  private readonly knowsTimeUnit: boolean;
  private readonly leavesCodesOpen: boolean;
  /** What every row must show. DiskSim allows any values, so its traces are judged by their totals. */
  private readonly sign: ((row: Row) => boolean) | undefined;
  /** The other formats that all rows so far would fit. The first row usually leaves none. */
  private rivals: readonly BlockFormat[];

  constructor(format: BlockFormat, parser: TableParser, { timeUnit }: BlockTraceOptions, header: Header | undefined) {
    this.format = format;
    this.parser = parser;
    this.knowsTimeUnit = timeUnit !== undefined || header?.statesTimeUnit === true;
    this.leavesCodesOpen = header?.leavesCodesOpen === true;
    this.sign = format === 'disksim-ascii' ? undefined : SIGNS[format];
    this.rivals = FIVE_NUMBERS.filter((other) => other !== format);
  }

  parse(row: Row, into: BlockRequest): RowKind {
    const isAlien = this.sign?.(row) === false;
    if (this.rivals.length > 0) this.strikeRivals(row);
    const kind = this.parser.parse(row, into);
    if (!isAlien) return kind;
    throw new BadRow(
      `the file looks like ${nameOf(this.format)}, but the row ${quoted(row.text.trim())} does not. ` +
        `Correct or remove the row, or name the format ${settleWith('format', 'format')}.`,
    );
  }

  finish(): string[] {
    return this.parser.finish();
  }

  doubts(totals: Totals): string[] {
    const doubts = [
      this.rivals.length > 0 && `every row also fits ${this.rivals.map(nameOf).join(' and ')}. ${NAME_IT}`,
      ...(this.format === 'disksim-ascii' ? this.doubtsOfDiskSim(totals) : []),
    ];
    return doubts.flatMap((doubt) => (doubt ? `it was read as ${nameOf(this.format)}, but ${doubt}` : []));
  }

  private strikeRivals(row: Row): void {
    this.rivals = this.rivals.filter((rival) => SIGNS[rival]!(row));
  }

  private doubtsOfDiskSim({ devices, requests, bytes, durationNs }: Totals): (string | false)[] {
    const { codes, hasFractions } = this.parser;
    const isUnlike =
      devices.some(({ name }) => Number(name) > MAX_DISKSIM_DEVICE) ||
      bytes < requests * TRACE_SECTOR_BYTES ||
      codes.length > MAX_KINDS_OF_FLAGS ||
      codes.every((code) => HEX_TRANSFER.test(code)) ||
      codes.some((code) => Number.parseInt(code, 16) > MAX_DISKSIM_FLAGS);
    const meanGap = durationNs / UNIT_NS.ms / (requests - 1);
    return [
      isUnlike &&
        "its devices, sizes or flags are unlike DiskSim's. It may be tencent-cbs, fio-latency, or a csv that needs " +
          `its columns given. ${NAME_IT}`,
      this.leavesCodesOpen &&
        'the operation 1, which is a read there, is a write for fio and Linux. ' +
          `Say which holds ${settleWith('operations 0=write,1=read', 'operations')}.`,
      !this.knowsTimeUnit &&
        !hasFractions &&
        meanGap >= MIN_NANOSECOND_GAP &&
        'its times are whole numbers far apart, so they may be the nanoseconds of some SSD simulators and not ' +
          `milliseconds. Give their unit ${settleWith('time-unit', 'timeUnit')}.`,
    ];
  }
}
