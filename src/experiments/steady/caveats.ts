import { storageText, timeText } from '../../common/quantities.ts';
import { sumOf } from '../../common/sums.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';

/** A trace that covers less of a run than this leaves the server an easier time than the user described. */
const LEAST_COVER = 0.9;

function shortTraces({ loads }: ResolvedScenario, runNs: number): string[] {
  return loads.flatMap(({ replay }, index) =>
    replay && replay.lengthNs < LEAST_COVER * runNs
      ? `the trace of background.${index} ends after about ${timeText(replay.lengthNs)}, and the runs that confirm the answer last ${timeText(runNs)}. ` +
        'The server has less to do for the rest, so the answer may be too good. Give a longer trace, or a generated load like it.'
      : [],
  );
}

function cachedLibraries({ groups, disks }: ResolvedScenario): string[] {
  const cacheBytes = sumOf(disks.map(({ drive }) => drive.sheetCache?.bytes ?? 0));
  return groups.flatMap(({ group, library: { movies }, blockBytes }, index) => {
    const bytes = blockBytes * sumOf(movies.map(({ timetable }) => timetable.blocks));
    return !group.records && bytes <= cacheBytes
      ? `the movies of streams.${index} take ${storageText(bytes)} and fit in the drives' caches, so the answer may be far above what the platters give. ` +
          `Set streams.${index}.movies.count to the size of the real library.`
      : [];
  });
}

/** The ways in which runs of this length flatter the server, whatever their seeds. */
export const caveatsOf = (resolved: ResolvedScenario, runNs: number): string[] => [
  ...shortTraces(resolved, runNs),
  ...cachedLibraries(resolved),
];
