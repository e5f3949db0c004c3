import type { ResolvedScenario } from '../../config/resolve.ts';
import type { Changes } from '../trials/recipe.ts';

/** The share of the time for which more viewers may be watching than a server was tried with. */
const RARE = 1e-4;

/** The least count that more than `viewers` trials of this probability pass only rarely. */
export function mostAtOnce(viewers: number, probability: number): number {
  if (probability >= 1) return viewers;
  // The binomial's terms, from the top down, as logarithms because the first can be far too small for a number.
  let logTerm = viewers * Math.log(probability);
  for (let count = viewers, above = 0; count > 0; count--) {
    if ((above += Math.exp(logTerm)) > RARE) return count;
    logTerm += Math.log((count * (1 - probability)) / ((viewers - count + 1) * probability));
  }
  return Math.min(1, viewers);
}

/** Whether a run as it is written may end before its viewers have arrived, or after they have left. */
export const hasPassingLoad = ({ settings }: ResolvedScenario): boolean =>
  settings.streams.some(({ viewers }) => viewers?.start === 'thinking' || viewers?.viewings !== undefined);

/**
 * What turns viewers who come and go into as many as ever watch at once, and who never stop. One who is watching began
 * within the length of the longest movie, and the chance of that bounds the load at every time of a run.
 */
export function peakLoad({ groups, settings, system, hasScript }: ResolvedScenario): Changes {
  const isScripted = hasScript || settings.timeline.length > 0;
  return Object.fromEntries(
    groups.flatMap(({ group: { viewers, count, records }, library }, index) => {
      if (viewers === undefined) return [];
      const longestNs = library.movies.reduce(
        (most, { timetable }) => Math.max(most, timetable.dueNs(timetable.blocks)),
        0,
      );
      // An action may name any viewer, or make a viewing longer.
      const watching = viewers.start === 'watching' || isScripted ? 1 : -Math.expm1(-longestNs / viewers.think);
      // A system's recording that never ended would fill its disks.
      const habits = system && records ? { think: '0 s', start: 'watching' } : null;
      return [
        [`streams.${index}.count`, mostAtOnce(count, watching)],
        [`streams.${index}.viewers`, habits],
      ];
    }),
  );
}
