import { isSection } from '../../common/fields.ts';
import { printable } from '../../common/printable.ts';
import { integer, table } from '../../common/table.ts';
import type { RunResult } from '../../runtime/simulation.ts';
import { SYSTEM_NAMES, SYSTEMS } from '../../systems/index.ts';

const MAX_SHOWN_ENTRIES = 4;
const MAX_ROWS_OF_LIST = 24;

const figureText = (value: number): string =>
  Number.isInteger(value) ? integer(value) : value.toLocaleString('en-US', { maximumSignificantDigits: 5 });

/** The figures by their paths, which are what `expect` and a study's columns take. Long lists are left to --json. */
function rowsOf(value: unknown, path: string): string[][] {
  if (typeof value === 'number') return [[path, figureText(value)]];
  if (Array.isArray(value)) {
    const rows = value.slice(0, MAX_SHOWN_ENTRIES).flatMap((entry, index) => rowsOf(entry, `${path}.${index}`));
    const isLong = value.length > MAX_SHOWN_ENTRIES || (value.length > 1 && rows.length > MAX_ROWS_OF_LIST);
    return isLong ? [[path, `${integer(value.length)} entries, in --json`]] : rows;
  }
  if (!isSection(value))
    return typeof value === 'string' || typeof value === 'boolean' ? [[path, printable(String(value))]] : [];
  const entries = Object.entries(value);
  if (
    path.includes('.') &&
    entries.every(([, inner]) => typeof inner === 'number') &&
    entries.length <= MAX_SHOWN_ENTRIES
  )
    return [[path, entries.map(([key, inner]) => `${key} ${figureText(inner as number)}`).join(', ')]];
  return entries.flatMap(([key, inner]) => rowsOf(inner, `${path}.${key}`));
}

/** What the admission test answered, and the figures of the system that ran; nothing for a plain policy. */
export function systemFigures(result: RunResult): string[] {
  const { admission } = result;
  const blocks: string[] = [];
  if (admission) {
    const [first] = admission.refusals;
    const why = first
      ? `\nThe first, ${first.stream} at ${figureText(first.timeMs / 1000)} s: ${printable(first.message)}`
      : '';
    blocks.push(
      `Admission by ${admission.test}: ${integer(admission.admitted)} admitted, ${integer(admission.refused)} turned away.${why}`,
    );
  }
  for (const key of SYSTEM_NAMES) {
    const figures = result[key];
    if (figures) blocks.push(table([[SYSTEMS[key].title, ''], ...rowsOf(figures, key)], 2));
  }
  return blocks;
}
