import { grouped, quoted } from '../../common/printable.ts';
import { NOTATIONS } from './operations.ts';
import { BadRow, type Row } from './row.ts';
import type { Table } from './tables.ts';
import { Timestamps } from './timestamps.ts';
import {
  settleWith,
  UNIT_BYTES,
  UNIT_NS,
  type BlockRequest,
  type BlockTraceOptions,
  type Operation,
  type Parser,
  type RowKind,
} from './vocabulary.ts';

const MAX_REMEMBERED_WORDS = 100;

export class TableParser implements Parser {
  protected readonly table: Table;
  private readonly timestamps: Timestamps;
  private readonly addressBytes: number;
  private readonly sizeBytes: number;
  private readonly operations = new Map<string, Operation>();
  private readonly ownCodes: ReadonlyMap<string, Operation>;
  private blankOperations = 0;

  constructor(table: Table, { timeUnit, addressUnit, sizeUnit, operations = {} }: BlockTraceOptions) {
    this.table = table;
    const unit = table.times === 'dates' ? 's' : (timeUnit ?? table.timeUnit);
    this.timestamps = new Timestamps(UNIT_NS[unit], table.times === 'whole' && timeUnit === undefined);
    this.addressBytes = UNIT_BYTES[addressUnit ?? table.addressUnit];
    this.sizeBytes = UNIT_BYTES[sizeUnit ?? table.sizeUnit];
    this.ownCodes = new Map(Object.entries(operations).map(([code, meaning]) => [code.toLowerCase(), meaning]));
  }

  get hasTimes(): boolean {
    return this.table.time >= 0;
  }

  get hasFractions(): boolean {
    return this.timestamps.hasFractions;
  }

  /** The first different cells in the column of operations. */
  get codes(): string[] {
    return [...this.operations.keys()];
  }

  parse(row: Row, into: BlockRequest): RowKind {
    const { table, timestamps } = this;
    row.demandCells(table.minCells, table.maxCells, table.name);
    const operation = table.operation < 0 ? 'read' : this.operationOf(row.cell(table.operation));
    if (operation === 'skip') return this.skip(row);
    into.isWrite = operation === 'write';
    into.offsetBytes = row.whole(table.address, 'address') * this.addressBytes;
    into.bytes = row.whole(table.size, 'size') * this.sizeBytes;
    if (table.device >= 0) into.device = this.deviceOf(row);
    if (table.time >= 0)
      into.timeNs = table.times === 'dates' ? timestamps.readDate(row, table.time) : timestamps.read(row, table.time);
    return 'request';
  }

  finish(): string[] {
    const blank = `rows whose operation is blank are not replayed, and the file has ${grouped(this.blankOperations)}.`;
    const digits =
      'the operation 0 was taken for a read and 1 for a write, as fio and Linux have it, but DiskSim has the opposite. ' +
      `Say which holds ${settleWith('operations 0=read,1=write', 'operations')}.`;
    return [...(this.blankOperations > 0 ? [blank] : []), ...(this.table.notation === 'digits' ? [digits] : [])];
  }

  /** A row with a blank operation must be a request in all else. */
  private skip(row: Row): RowKind {
    if (row.cell(this.table.operation) === '') {
      row.whole(this.table.address, 'address');
      row.whole(this.table.size, 'size');
      this.blankOperations++;
    }
    return 'other';
  }

  private deviceOf(row: Row): string {
    const { device, host, hasNumberedDevices } = this.table;
    const name = hasNumberedDevices ? String(row.whole(device, 'device')) : row.cell(device);
    if (name === '') throw new BadRow('the row names no device. Complete or remove the row.');
    return host < 0 ? name : `${row.cell(host)}_${name}`;
  }

  private operationOf(word: string): Operation {
    const remembered = this.operations.get(word);
    if (remembered !== undefined) return remembered;
    if (word === '') return 'skip';
    const notation = NOTATIONS[this.table.notation];
    const operation = this.ownCodes.get(word.toLowerCase()) ?? notation.read(word);
    if (operation === undefined) {
      throw new BadRow(
        `${quoted(word)} is not ${notation.meaning}. Correct or remove the row, or say what it stands for ` +
          `${settleWith('operations CODE=read|write|skip', 'operations')}.`,
      );
    }
    if (this.operations.size < MAX_REMEMBERED_WORDS) this.operations.set(word, operation);
    return operation;
  }
}
