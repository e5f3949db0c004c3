import { decimal, grouped } from './printable.ts';

export const integer = (value: number): string => grouped(Math.round(value));

/** What rounds to zero has no sign. */
export const fixed = (value: number, digits = 1): string => decimal(value, digits).replace(/^-(?=[0.]+$)/, '');

export const percent = (fraction: number): string => `${fixed(100 * fraction)}%`;

/** To the microsecond. */
export const milliseconds = (timeMs: number): string => `${fixed(timeMs, 3)} ms`;

export function counted(count: number, noun: string): string {
  return `${integer(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Rows as aligned columns. The first `textColumns` are flush left, and the rest flush right. */
export function table(rows: readonly (readonly string[])[], textColumns = 1): string {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  const pad = (cell: string, column: number): string =>
    column < textColumns ? cell.padEnd(widths[column]!) : cell.padStart(widths[column]!);
  return rows.map((row) => row.map(pad).join('   ').trimEnd()).join('\n');
}
