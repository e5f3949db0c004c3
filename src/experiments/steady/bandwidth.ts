import { storageText } from '../../common/quantities.ts';
import { sumOf, tally } from '../../common/sums.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import { Demand, ROUNDING } from '../trials/demand.ts';
import type { Problem } from '../trials/trial.ts';

/** The physical bound that the streams pass, if they pass one. Only the share `1 - maxMiss` of their bytes has to move. */
export function bandwidthProblem(resolved: ResolvedScenario, maxMiss: number): Problem | undefined {
  const demand = new Demand(resolved);
  const { channels, disks, settings } = resolved;
  const needs = (limit: string, share: number): string | undefined =>
    (1 - maxMiss) * share > ROUNDING
      ? `the streams need ${storageText(demand.bytesPerSecond)}/s, and the ${limit} give at most ${storageText(demand.bytesPerSecond / share)}/s`
      : undefined;
  const onChannels = needs('channels', demand.bytesPerSecond / (channels.length * settings.channels.rate));
  if (onChannels) return { kind: 'channel', text: onChannels };
  const drives = [...tally(disks.map(({ drive }) => drive))];
  const onDisks = needs('disks', 1 / sumOf(drives.map(([drive, count]) => count / demand.leastDisks(drive))));
  return onDisks === undefined ? undefined : { kind: 'disks', text: onDisks };
}
