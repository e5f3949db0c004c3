import { isSection } from '../common/fields.ts';
import { MAX_RUN_NS, NS_PER_S } from '../common/units.ts';
import type { ResolvedLoad } from './loads.ts';
import type { Settings } from './schema.ts';
import { refuser, type ScenarioSource } from './source.ts';

export const FIRST_ALLOWANCE_NS = NS_PER_S;

/** A scenario with block traces and no `duration` lasts until their last request has ended. */
export const lastsAsItsTraces = ({ content }: ScenarioSource, { background }: Settings): boolean =>
  isSection(content) && content['duration'] === undefined && background.some((load) => 'trace' in load);

export interface ResolvedLength {
  /** If there are `tracedRequests`, its `duration` is only an estimate. */
  readonly settings: Settings;
  /** How many requests of block traces must end for the run to end; 0 if it has a fixed duration. */
  readonly tracedRequests: number;
}

export function resolveLength(
  source: ScenarioSource,
  settings: Settings,
  loads: readonly ResolvedLoad[],
): ResolvedLength {
  if (!lastsAsItsTraces(source, settings)) return { settings, tracedRequests: 0 };
  const replays = loads.flatMap(({ replay }) => replay ?? []);
  const lengthNs = Math.max(...replays.map((replay) => replay.lengthNs));
  if (settings.warmup > lengthNs)
    throw refuser(source)(
      ['warmup'],
      `must be shorter than the trace, which takes about ${(lengthNs / NS_PER_S).toFixed(3)} s`,
    );
  return {
    settings: { ...settings, duration: Math.min(MAX_RUN_NS, lengthNs + FIRST_ALLOWANCE_NS) },
    tracedRequests: replays.reduce((sum, { requests }) => sum + requests, 0),
  };
}

export function lateActionWarnings({ settings: { timeline, duration }, tracedRequests }: ResolvedLength): string[] {
  const late = tracedRequests > 0 ? -1 : timeline.findIndex(({ at }) => at > duration);
  return late < 0
    ? []
    : [`timeline.${late}, which is "${timeline[late]!.do}", comes after the end of the run, and so never happens.`];
}
