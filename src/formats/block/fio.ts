import { quoted } from '../../common/printable.ts';
import { BadRow, type Row } from './row.ts';
import { Timestamps } from './timestamps.ts';
import { MAX_DEVICES } from './totals.ts';
import {
  settleWith,
  UNIT_NS,
  type BlockRequest,
  type BlockTraceOptions,
  type Parser,
  type RowKind,
  type TimeUnit,
  type Wait,
} from './vocabulary.ts';

const FILE_ACTIONS = new Set(['add', 'open', 'close']);
const OTHER_ACTIONS = new Set(['sync', 'datasync', 'sync_file_range', 'trim']);

/** fio's I/O log. Version 3 begins each row with a time; version 2 has rows that wait. */
export class FioParser implements Parser {
  /** Undefined until a row has waited. */
  wait: Wait | undefined = undefined;
  private readonly version: 2 | 3;
  private readonly columns: string;
  private readonly chosenWait: Wait | undefined;
  private readonly unit: TimeUnit;
  private readonly spacedNames = new Set<string>();
  private timestamps: Timestamps;
  private hasHeader = false;
  /** fio adds to a log that exists, and each run counts its time afresh. */
  private laterRuns = 0;
  private runStartNs = 0;
  private latestNs = 0;

  constructor(version: 2 | 3, { timeUnit, wait }: BlockTraceOptions) {
    this.version = version;
    this.columns = `fio-iolog-v${version} (${version === 3 ? 'microseconds, ' : ''}file, action, offset, bytes)`;
    this.chosenWait = wait;
    this.unit = timeUnit ?? (version === 2 && wait === 'fio' ? 'ms' : 'us');
    this.timestamps = new Timestamps(UNIT_NS[this.unit], true);
  }

  get hasTimes(): boolean {
    return this.version === 3 || this.latestNs > 0;
  }

  parse(row: Row, into: BlockRequest): RowKind {
    const file = this.version - 2;
    let action = row.cell(file + 1).toLowerCase();
    let device: string | undefined;
    if ((action !== 'read' && action !== 'write') || row.count !== file + 4) {
      if (this.beginsRun(row)) return 'note';
      device = this.joinName(row, file);
      action = row.cell(file + 1).toLowerCase();
    }
    const cells = file + (FILE_ACTIONS.has(action) ? 2 : 4);
    row.demandCells(cells, cells, this.columns);
    into.timeNs = this.version === 3 ? this.runStartNs + this.timestamps.read(row, 0) : this.latestNs;
    if (into.timeNs > this.latestNs) this.latestNs = into.timeNs;
    if (cells === file + 2) return 'note';
    if (OTHER_ACTIONS.has(action)) return 'other';
    if (action === 'wait' && this.version === 2) {
      this.wait = this.chosenWait ?? 'manual';
      const fromNs = this.wait === 'fio' ? this.runStartNs : this.latestNs;
      this.latestNs = Math.max(this.latestNs, fromNs + row.whole(2, 'wait') * UNIT_NS[this.unit]);
      return 'note';
    }
    if (action !== 'read' && action !== 'write')
      throw new BadRow(
        `${quoted(row.cell(file + 1))} is not an action of fio's, such as read or write. Correct or remove the row.`,
      );
    into.device = device ?? row.cell(file);
    into.isWrite = action === 'write';
    into.offsetBytes = row.whole(file + 2, 'offset');
    into.bytes = row.whole(file + 3, 'size');
    return 'request';
  }

  finish(): string[] {
    if (this.version === 3 && this.laterRuns > 0) {
      return [
        `the log holds ${this.laterRuns + 1} runs of fio, which were put one after the other. If they ran at the same ` +
          'time, or only one is wanted, cut the file at each "fio version 3 iolog".',
      ];
    }
    if (!this.hasTimes || this.wait === undefined || this.chosenWait !== undefined) return [];
    return [
      `"wait N" was read as N ${this.unit} after the last wait, as in fio's manual. fio itself replays it as N ms from ` +
        `the start. Choose manual or fio ${settleWith('wait', 'wait')}.`,
    ];
  }

  private beginsRun(row: Row): boolean {
    const [, version] = /^fio version ([23]) iolog$/i.exec(row.cells().join(' ')) ?? [];
    if (version === undefined) return false;
    if (Number(version) !== this.version)
      throw new BadRow(`a log of version ${version} is joined to one of version ${this.version}. Give each a file.`);
    if (this.latestNs > this.runStartNs) this.laterRuns++;
    this.hasHeader = true;
    this.runStartNs = this.latestNs;
    this.timestamps = new Timestamps(UNIT_NS[this.unit], true);
    return true;
  }

  /**
   * Makes one cell of a name with spaces, and returns it. The log must have its header and must add or open the name
   * first, or else a damaged row, or one of the other version, could pass for such a name.
   */
  private joinName(row: Row, file: number): string | undefined {
    const last = row.cell(row.count - 1).toLowerCase();
    const end = row.count - (FILE_ACTIONS.has(last) ? 1 : 3);
    if (end <= file + 1 || !this.hasHeader) return undefined;
    const name = row.cells().slice(file, end).join(' ');
    if ((last === 'add' || last === 'open') && this.spacedNames.size < MAX_DEVICES) this.spacedNames.add(name);
    if (!this.spacedNames.has(name)) return undefined;
    row.joinCells(file, end - file - 1);
    return name;
  }
}
