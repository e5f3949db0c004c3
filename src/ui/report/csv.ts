type Cell = string | number | boolean | null | undefined;

/** A spreadsheet would run text that starts like this as a formula, also after spaces and in full-width forms. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/;

export function cellText(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  // Where the separator is a semicolon or a tab, each starts a new cell.
  const safe = cell.replace(/(?<=[;\t\r\n])(?=[ "]*[=+\-@])/g, "'");
  const text = FORMULA.test(safe) ? `'${safe}` : safe;
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Rows as CSV. Text that a spreadsheet would take for a formula gets an apostrophe in front. Numbers are exact. */
export const csv = (rows: readonly (readonly Cell[])[]): string =>
  rows.map((row) => `${row.map(cellText).join(',')}\n`).join('');
