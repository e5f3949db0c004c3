import { printable } from '../../common/printable.ts';
import { fixed, table } from '../../common/table.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { Comparison, Estimate } from '../../experiments/compare.ts';
import type { Interval } from '../../experiments/trials/interval.ts';
import { seedsText } from '../../experiments/trials/seeds.ts';
import { UNSERVED_NOTE } from './run.ts';
import { lengthText } from './settings.ts';

/** The 0 ms that a result gives a class that was never served would pass for the best. */
export const isMeasured = ({ unservedSeeds }: Estimate): boolean => unservedSeeds === undefined;

/** One metric's cells, all with the digits that its largest needs. Each ends in two characters for a mark. */
function cellsOf(estimates: readonly Estimate[]): { means: string[]; differences: string[] } {
  const largest = Math.max(...estimates.filter(isMeasured).map(({ mean }) => Math.abs(mean)));
  const digits = largest >= 1000 ? 0 : largest >= 10 ? 1 : largest >= 1 ? 2 : 3;
  const text = ({ mean, halfWidth }: Interval): string =>
    `${fixed(mean, digits)}${halfWidth === null ? '' : ` ± ${fixed(halfWidth, digits)}`}`;
  const signed = (difference: Interval): string => {
    const { mean, halfWidth } = difference;
    return `${mean > 0 ? '+' : ''}${text(difference)} ${halfWidth !== null && Math.abs(mean) > halfWidth ? '*' : ' '}`;
  };
  const [baseline, ...others] = estimates;
  return {
    means: estimates.map((estimate) =>
      isMeasured(estimate) ? `${text(estimate)} ${estimate.starvedSeeds ? '†' : ' '}` : '–  ',
    ),
    differences: others.map((other) =>
      isMeasured(baseline!) && isMeasured(other) ? signed(other.difference!) : '–  ',
    ),
  };
}

/** The length of the runs, and the baseline's `settings`. */
export function basisText({ variants }: Comparison, settings: string): string {
  const lengths = [
    ...new Set(variants.map(({ simulatedMs, warmupMs }) => lengthText(simulatedMs * NS_PER_MS, warmupMs * NS_PER_MS))),
  ];
  return `A run lasts ${lengths.slice(0, 3).join(', or ')}${lengths.length > 3 ? ', or otherwise' : ''}.${settings && ` The baseline has ${printable(settings)}.`}`;
}

export function comparisonReport(comparison: Comparison, settings = ''): string {
  const { metrics, variants, seeds } = comparison;
  const cells = metrics.map((path) => ({
    name: printable(path),
    ...cellsOf(variants.map((variant) => variant.metrics[path]!)),
  }));
  const rows = table([
    ['', ...variants.map(({ name }) => `${printable(name)}  `)],
    ...cells.map(({ name, means }) => [name, ...means]),
    [],
    [`Difference from ${printable(variants[0]!.name)}`],
    ...cells.map(({ name, differences }) => [name, '', ...differences]),
  ]);
  const notes = [
    seeds.length > 1 && 'Differences are taken seed by seed. A * marks an interval that excludes zero.',
    variants.some((variant) => !Object.values(variant.metrics).every(isMeasured)) &&
      'A – stands for a class of requests that some run never served.',
    variants.some((variant) => Object.values(variant.metrics).some(({ starvedSeeds }) => starvedSeeds)) &&
      UNSERVED_NOTE,
  ].filter(Boolean);
  return [`${seedsText(comparison)}.\n${basisText(comparison, settings)}`, rows, notes.join('\n')]
    .filter(Boolean)
    .join('\n\n');
}
