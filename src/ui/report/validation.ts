import { fixed, integer, milliseconds, percent, table } from '../../common/table.ts';
import type { Agreement, Distributions, Validation } from '../../experiments/validation.ts';

const CHART_ROWS = 10;
const CHART_COLUMNS = 60;

/** The time within which this share of the sorted responses came. */
export const quantileMs = (sortedMs: Float64Array, share: number): number =>
  sortedMs[Math.max(0, Math.ceil(share * sortedMs.length) - 1)]!;

function rowOf(label: string, { requests, measuredMeanMs, simulatedMeanMs, demeritMs }: Agreement): string[][] {
  if (requests === 0) return [];
  const error = simulatedMeanMs / measuredMeanMs - 1;
  const difference = Number.isFinite(error) ? `${error < 0 ? '' : '+'}${percent(error)}` : '';
  const times = [measuredMeanMs, simulatedMeanMs].map(milliseconds);
  return [[label, integer(requests), ...times, difference, milliseconds(demeritMs)]];
}

/** Both cumulative distributions, a row for each tenth of the requests and for the tail. */
function chart({ measuredMs, simulatedMs }: Distributions): string {
  const shares = [
    0.99,
    0.95,
    ...Array.from({ length: CHART_ROWS - 1 }, (_, row) => (CHART_ROWS - 1 - row) / CHART_ROWS),
    0.01,
  ];
  const longestMs = Math.max(quantileMs(measuredMs, shares[0]!), quantileMs(simulatedMs, shares[0]!)) || 1;
  const columnOf = (ms: number): number => Math.round((ms / longestMs) * (CHART_COLUMNS - 1));
  const rows = shares.map((share) => {
    const [measured, simulated] = [quantileMs(measuredMs, share), quantileMs(simulatedMs, share)];
    const marks = Array.from({ length: CHART_COLUMNS }, () => ' ');
    marks[columnOf(measured)] = 'o';
    marks[columnOf(simulated)] = columnOf(simulated) === columnOf(measured) ? '*' : '+';
    return [`${`${Math.round(100 * share)}%`.padStart(4)} |${marks.join('')}`, fixed(measured, 2), fixed(simulated, 2)];
  });
  const axis = [`     +${'-'.repeat(CHART_COLUMNS)}`];
  const scale = [`      0${`${fixed(longestMs)} ms`.padStart(CHART_COLUMNS - 1)}`];
  return table([['Done within (o measured, + simulated, * both)', 'measured', 'simulated'], ...rows, axis, scale]);
}

export function validationReport(validation: Validation, distributions: Distributions): string {
  const rows = [
    ['', 'Requests', 'Measured mean', 'Simulated mean', 'Difference', 'Demerit'],
    ...rowOf('All', validation),
    ...rowOf('Reads', validation.reads),
    ...rowOf('Writes', validation.writes),
  ];
  const { cacheHits, reads } = validation;
  const hits =
    reads.requests > 0
      ? `\n\nThe model served ${percent(cacheHits / reads.requests)} of the reads wholly from its cache.`
      : '';
  return `${table(rows)}${hits}\n\n${chart(distributions)}`;
}
