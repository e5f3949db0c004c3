import { quoted } from '../../common/printable.ts';
import { operationNamed } from './operations.ts';
import { BadRow, type Row } from './row.ts';
import {
  TRACE_SECTOR_BYTES,
  UNIT_NS,
  type BlockRequest,
  type BlockTraceOptions,
  type Parser,
  type RowKind,
} from './vocabulary.ts';

const COLUMNS = 'disksim-validate (R or W, label, sector, sectors, measured µs, gap µs)';

/** DiskSim's measurements of a real drive. Each request arrived when the one before it had ended and its gap had passed. */
export class MeasuredParser implements Parser {
  private readonly unitNs: number;
  /** Not rounded, since gaps have fractions of a nanosecond. */
  private elapsed = 0;

  constructor({ timeUnit = 'us' }: BlockTraceOptions) {
    this.unitNs = UNIT_NS[timeUnit];
  }

  parse(row: Row, into: BlockRequest): RowKind {
    row.demandCells(6, 6, COLUMNS);
    const operation = operationNamed(row.cell(0));
    if (operation !== 'read' && operation !== 'write')
      throw new BadRow(`${quoted(row.cell(0))} is not R or W. Correct or remove the row.`);
    const [measured, gap] = [row.decimal(4, 'measured time'), row.decimal(5, 'gap')];
    into.isWrite = operation === 'write';
    into.offsetBytes = row.whole(2, 'address') * TRACE_SECTOR_BYTES;
    into.bytes = row.whole(3, 'size') * TRACE_SECTOR_BYTES;
    into.timeNs = Math.round(this.elapsed * this.unitNs);
    into.measuredNs = Math.round(measured * this.unitNs);
    into.gapNs = Math.round(gap * this.unitNs);
    this.elapsed += measured + gap;
    return 'request';
  }
}
