import { NOTATIONS } from './operations.ts';
import type { Row } from './row.ts';
import { TableParser } from './table.ts';
import type { BlockRequest, RowKind } from './vocabulary.ts';

/** For the tables that a kernel's tracer prints, where the name of a process may fill several cells. */
export class ProcessNameParser extends TableParser {
  override parse(row: Row, into: BlockRequest): RowKind {
    const { process, size } = this.table;
    // In a name such as "mozStorage #1", the mark begins no comment.
    if (row.text.includes('#')) row.split(row.text.replace(/#(?=\d)/g, '_'));
    let extra = 0;
    while (size + extra < row.count && !this.fits(row, extra)) extra++;
    if (size + extra < row.count) {
      row.joinCells(process, extra);
      // A flush has no bytes, and any number for its sector.
      if (row.cell(size) === '0') return 'other';
    }
    return super.parse(row, into);
  }

  /** Whether the request's columns are found this many cells to the right. */
  private fits(row: Row, extra: number): boolean {
    const { operation, address, size, notation } = this.table;
    return (
      [address, size].every((index) => /^-?\d/.test(row.cell(index + extra))) &&
      NOTATIONS[notation].read(row.cell(operation + extra)) !== undefined
    );
  }
}
