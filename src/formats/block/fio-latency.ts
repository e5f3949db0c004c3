import { BadRow, type Row } from './row.ts';
import { TableParser } from './table.ts';
import type { BlockRequest, RowKind } from './vocabulary.ts';

const OFFSET = 4;
const NO_OFFSETS =
  "this is a latency, bandwidth or IOPS log of fio's with no offsets, so it cannot be replayed. Run fio with " +
  'log_offset=1 and without log_avg_msec, or with write_iolog.';

/** Where a log has no offsets, the same column is missing, or holds a priority: 0, 1, or a number in hexadecimal. */
export class FioLatencyParser extends TableParser {
  private hasOffsets = false;

  override parse(row: Row, into: BlockRequest): RowKind {
    if (!this.hasOffsets && (row.count === OFFSET || /^0x/i.test(row.cell(OFFSET)))) throw new BadRow(NO_OFFSETS);
    const kind = super.parse(row, into);
    this.hasOffsets ||= into.offsetBytes > 1;
    return kind;
  }

  override finish(): string[] {
    if (!this.hasOffsets) throw new BadRow(NO_OFFSETS);
    return super.finish();
  }
}
