import type { Row } from './row.ts';
import { TRACE_SECTOR_BYTES, type BlockFormat } from './vocabulary.ts';

export const MAX_DISKSIM_DEVICE = 1023;
export const MAX_DISKSIM_FLAGS = 0x3ff;

/** NaN unless it is written as a whole number, or with the `.0` or the exponent that some programs add. */
function whole(row: Row, index: number): number {
  const cell = row.cell(index);
  return /^\d+(?:\.00?)?$|^\d\.\d+e\+?\d+$/i.test(cell) ? Number(cell) : NaN;
}

const DECIMAL_COMMA = /^\W*\d+,\d+[\s;|]/;

/** For the formats that other files could pass for: whether a row has the values of a real one, and not just its shape. */
export const SIGNS: Partial<Record<BlockFormat, (row: Row) => boolean>> = {
  'disksim-ascii': (row) =>
    row.count === 5 &&
    whole(row, 1) <= MAX_DISKSIM_DEVICE &&
    whole(row, 3) > 0 &&
    Number.parseInt(row.cell(4), 16) <= MAX_DISKSIM_FLAGS,
  // The times are Unix seconds, from 2001 to 2033.
  'tencent-cbs': (row) => row.count === 5 && Math.floor(whole(row, 0) / 1e9) === 1 && whole(row, 3) <= 1,
  // Old logs without offsets have four columns, and logs of averages have sizes of 0.
  'fio-latency': (row) =>
    (row.count === 4 ? row.text.includes(', ') : row.count <= 7) &&
    whole(row, 0) >= 0 &&
    whole(row, 1) > 0 &&
    whole(row, 2) <= 2 &&
    whole(row, 3) % TRACE_SECTOR_BYTES === 0 &&
    !DECIMAL_COMMA.test(row.text),
  fiu: (row) => row.count >= 9 && whole(row, 1) >= 0 && /^[\da-f]{32,}$/i.test(row.cell(row.count - 1)),
  biosnoop: (row) => /^\d+\.\d{6,9} .* \d+ +[a-z?<]\S* +[a-z]{1,4} +-?\d+ +\d+ +\d+\.\d/i.test(row.text),
};
