import { quoted } from '../../common/printable.ts';
import { HEX_TRANSFER, notationShownBy, operationNamed, type Notation } from './operations.ts';
import { BadRow } from './row.ts';
import type { Table } from './tables.ts';
import { ISO_TIME } from './timestamps.ts';
import {
  ROLES,
  settleWith,
  SIZE_UNITS,
  TIME_UNITS,
  TRACE_SECTOR_BYTES,
  type BlockTraceOptions,
  type Role,
  type SizeUnit,
  type TimeUnit,
} from './vocabulary.ts';

/** A column's name, in lower case and without its unit and punctuation. */
const NAMES: Record<Role | 'host', RegExp> = {
  time: /^(?:(?:arrival|issue|start|submit|request|io|unix)?(?:time|timestamp)|arrival|ts|t|datetime)$/,
  device: /^(?:device|dev|disk|drive|volume|vol|lun|unit|asu|file)(?:id|no|num|number|name)?$/,
  operation:
    /^(?:(?:io|op|request|req)?type|(?:io)?op|opcode|operation|rw|rwbs|readwrite|direction|action|cmd|command|(?:is)?(?:read|write))$/,
  address: /^(?:start|first|byte|io)?(?:offset|address|addr|position|lba|lbn|sector|block|blk)(?:no|num|number)?$/,
  size: /^(?:io|request|req|transfer|block|n|nr|num)?(?:size|length|len|bytes|sectors|blocks)$|^(?:byte|sector|block|b)count$/,
  host: /^host(?:name)?$/,
};

const UNIT_WORDS: readonly (readonly [TimeUnit | SizeUnit, RegExp])[] = [
  ['s', /^(?:s|secs?|seconds?)$/],
  ['ms', /^(?:ms|msecs?|millis|milliseconds?)$/],
  ['us', /^(?:[uµμ]s|[uµμ]secs?|micros|microseconds?)$/],
  ['100ns', /^100ns$/],
  ['ns', /^(?:ns|nsecs?|nanos|nanoseconds?)$/],
  ['bytes', /^(?:b|bytes?)$/],
  ['sectors', /^(?:sectors?|blocks?|lba)$/],
  ['KiB', /^ki?b$/],
];

interface Column {
  readonly role: Role | 'host' | undefined;
  readonly stem: string;
  readonly unit: TimeUnit | SizeUnit | undefined;
}

function columnNamed(name: string): Column {
  const words =
    name
      .replace(/([a-z]{2})(?=[A-Z][a-z])/g, '$1 ')
      .toLowerCase()
      .match(/[\p{L}\d]+/gu) ?? [];
  const stated = UNIT_WORDS.find(([, pattern]) => pattern.test(words.at(-1) ?? ''))?.[0];
  const stems = [words.join('')];
  if (stated) stems.unshift(words.slice(0, words.at(-2) === 'in' ? -2 : -1).join(''));
  for (const stem of stems) {
    const role = [...ROLES, 'host' as const].find((each) => NAMES[each].test(stem));
    if (role) return { role, stem, unit: stated ?? impliedUnit(role, stem) };
  }
  const isTime = words.length === 1 && TIME_UNITS.includes(stated as TimeUnit);
  return { role: isTime ? 'time' : undefined, stem: words.join(''), unit: stated };
}

function impliedUnit(role: Column['role'], stem: string): SizeUnit | undefined {
  if (role !== 'address' && role !== 'size') return undefined;
  if (/byte|offset/.test(stem)) return 'bytes';
  return /sector|lb[an]|(?:block|blk)(?!size|len)|bcount/.test(stem) ? 'sectors' : undefined;
}

/** What a row of names, and the user's `columns`, say of a table. */
export class Header {
  private readonly names: readonly string[];
  private readonly columns: readonly Column[];
  private readonly options: BlockTraceOptions;

  constructor(names: readonly string[], options: BlockTraceOptions) {
    this.names = names;
    this.columns = names.map(columnNamed);
    this.options = options;
  }

  /** How many of the roles have a column. */
  get roles(): number {
    return ROLES.filter((role) => this.candidates(role).length > 0).length;
  }

  /** A video trace has times, types and sizes too, but no addresses. */
  get isOfBlockTrace(): boolean {
    return this.candidates('address').length > 0 && this.candidates('size').length > 0;
  }

  get statesTimeUnit(): boolean {
    return this.candidates('time').some((index) => this.columns[index]?.unit !== undefined);
  }

  /** Whether a column is named as one of operations, in a word that does not say what 1 means. */
  get leavesCodesOpen(): boolean {
    return !this.options.operations && this.candidates('operation').some((index) => !this.notationOf(index));
  }

  /** Whether it could stand above a published format. */
  agreesWith(table: Table): boolean {
    const units = { time: table.timeUnit, address: table.addressUnit, size: table.sizeUnit };
    const isPlaced = (role: Role): boolean =>
      this.candidates(role).length === 0 || this.candidates(role).includes(table[role]);
    return (
      ROLES.every(isPlaced) &&
      (['time', 'address', 'size'] as const).every(
        (role) => (this.columns[table[role]]?.unit ?? units[role]) === units[role],
      ) &&
      this.notationOf(table.operation) !== 'isWrite'
    );
  }

  /** `rows` are the first ones under the header. It throws `BadRow` for what the header leaves open. */
  table(rows: readonly (readonly string[])[]): Table {
    const [time, device, operation, address, size] = ROLES.map((role) => this.position(role)) as [
      number,
      number,
      number,
      number,
      number,
    ];
    const host = device < 0 ? -1 : this.columns.findIndex(({ role }) => role === 'host');
    const used = [time, device, operation, address, size, host].filter((index) => index >= 0);
    const cellsOf = (index: number): string[] => rows.flatMap((cells) => cells[index] ?? []);
    const isUnused = (index: number): boolean => !used.includes(index);
    if (address < 0) throw this.missing('address');
    if (size < 0) throw this.missing('size');
    // With no column of operations all are reads, and with none of times they have none; but only if no column could be it.
    const unknown = [...(rows[0] ?? this.names).keys()].filter(isUnused);
    const couldBeOperation = (cell: string): boolean =>
      /^[01]$/.test(cell) || HEX_TRANSFER.test(cell) || operationNamed(cell) !== undefined;
    const { operations } = this.options;
    if (operation < 0 && (operations || unknown.some((index) => cellsOf(index).every(couldBeOperation))))
      throw this.missing('operation');
    const isRising = (cells: string[]): boolean =>
      Number.parseFloat(cells.at(-1) ?? '') > Number.parseFloat(cells[0] ?? '');
    if (time < 0 && !this.options.columns && unknown.some((index) => isRising(cellsOf(index))))
      throw this.missing('time');

    const ownCodes = Object.keys(operations ?? {}).map((code) => code.toLowerCase());
    const otherCodes = cellsOf(operation).filter((cell) => cell !== '' && !ownCodes.includes(cell.toLowerCase()));
    const notation = this.notationOf(operation) ?? notationShownBy(otherCodes, ownCodes.length > 0);
    const hasDates = cellsOf(time).some((cell) => ISO_TIME.test(cell));
    const addressUnit = this.unitOf(address, this.options.addressUnit, SIZE_UNITS, 'address');
    const areBytes =
      addressUnit === 'bytes' ||
      cellsOf(size).every((cell) => Number(cell) % TRACE_SECTOR_BYTES === 0 || Number.isNaN(Number(cell)));
    return {
      name: `the columns ${quoted(this.names.join(', ') || 'given')}`,
      time,
      device,
      operation,
      address,
      size,
      host,
      process: -1,
      minCells: Math.max(...used) + 1,
      maxCells: this.names.length || Infinity,
      notation,
      times: hasDates ? 'dates' : 'decimal',
      hasNumberedDevices: false,
      timeUnit: time < 0 || hasDates ? 's' : this.unitOf(time, this.options.timeUnit, TIME_UNITS, 'time'),
      addressUnit,
      sizeUnit: this.unitOf(size, this.options.sizeUnit, SIZE_UNITS, 'size', areBytes ? 'bytes' : undefined),
    };
  }

  private candidates(role: Role): number[] {
    const chosen = this.options.columns?.[role];
    if (typeof chosen === 'number') return [chosen - 1];
    const fits = (index: number): boolean =>
      chosen === undefined
        ? this.columns[index]!.role === role
        : this.names[index]!.toLowerCase() === chosen.toLowerCase();
    return [...this.names.keys()].filter(fits);
  }

  private position(role: Role): number {
    const [first = -1, second] = this.candidates(role);
    if (first < 0 && this.options.columns?.[role] !== undefined) throw this.missing(role);
    if (second === undefined) return first;
    throw new BadRow(
      `the ${role} may be in the column ${this.nameOf(first)} or ${this.nameOf(second)}. Choose one ${settleWith(`columns ${role}=NAME`, 'columns')}.`,
    );
  }

  private notationOf(index: number): Notation | undefined {
    const stem = this.columns[index]?.stem ?? '';
    if (/^(?:is)?read$/.test(stem)) return 'isRead';
    return /^(?:is)?write$/.test(stem) ? 'isWrite' : undefined;
  }

  private unitOf<Unit>(index: number, given: Unit | undefined, units: readonly Unit[], role: Role, usual?: Unit): Unit {
    const unit = given ?? units.find((each) => each === this.columns[index]?.unit) ?? usual;
    if (unit !== undefined) return unit;
    throw new BadRow(
      `the column ${this.nameOf(index)} does not say its unit. Give it (${units.join(', ')}) ${settleWith(`${role}-unit`, `${role}Unit`)}.`,
    );
  }

  private nameOf(index: number): string {
    return this.names[index] === undefined ? String(index + 1) : quoted(this.names[index]);
  }

  private missing(role: Role): BadRow {
    const chosen = this.options.columns?.[role];
    const cause =
      chosen === undefined ? `no column is known to hold the ${role}` : `no column is named ${quoted(String(chosen))}`;
    return new BadRow(
      `${cause}. Give its name, or its position from 1, ${settleWith(`columns ${role}=NAME`, 'columns')}.`,
    );
  }
}
