import { quoted } from '../../common/printable.ts';
import { BadRow, type Row } from './row.ts';
import { Timestamps } from './timestamps.ts';
import { UNIT_NS, type BlockRequest, type BlockTraceOptions, type Parser, type RowKind } from './vocabulary.ts';

const FILE_ACTIONS = new Set(['add', 'open', 'close']);
const OTHER_ACTIONS = new Set(['sync', 'datasync', 'sync_file_range', 'trim']);

/** fio's I/O log. Version 3 begins each row with a time; version 2 has rows that wait. */
export class FioParser implements Parser {
  private readonly version: 2 | 3;
  private readonly columns: string;
  private readonly unitNs: number;
  private readonly timestamps: Timestamps;
  private waitedNs = 0;

  constructor(version: 2 | 3, { timeUnit = 'us' }: BlockTraceOptions) {
    this.version = version;
    this.columns = `fio-iolog-v${version} (${version === 3 ? 'microseconds, ' : ''}file, action, offset, bytes)`;
    this.unitNs = UNIT_NS[timeUnit];
    this.timestamps = new Timestamps(this.unitNs, true);
  }

  get hasTimes(): boolean {
    return this.version === 3 || this.waitedNs > 0;
  }

  parse(row: Row, into: BlockRequest): RowKind {
    const file = this.version - 2;
    const action = row.cell(file + 1).toLowerCase();
    const isTransfer = action === 'read' || action === 'write';
    if (!isTransfer && row.cells().join(' ').toLowerCase() === `fio version ${this.version} iolog`) return 'note';
    const cells = file + (FILE_ACTIONS.has(action) ? 2 : 4);
    row.demandCells(cells, cells, this.columns);
    into.timeNs = this.version === 3 ? this.timestamps.read(row, 0) : this.waitedNs;
    if (cells === file + 2) return 'note';
    if (OTHER_ACTIONS.has(action)) return 'other';
    if (action === 'wait' && this.version === 2) {
      this.waitedNs += row.whole(2, 'wait') * this.unitNs;
      return 'note';
    }
    if (!isTransfer)
      throw new BadRow(
        `${quoted(row.cell(file + 1))} is not an action of fio's, such as read or write. Correct or remove the row.`,
      );
    into.device = row.cell(file);
    into.isWrite = action === 'write';
    into.offsetBytes = row.whole(file + 2, 'offset');
    into.bytes = row.whole(file + 3, 'size');
    return 'request';
  }
}
