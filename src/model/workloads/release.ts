/** Streams that make their requests at set points of a common period. */
export interface Release {
  readonly periodNs: number;
  /** How many equally spaced points there are; infinite if each stream has its own. */
  readonly phases: number;
}

/** The times at which one stream may release a request. */
export interface Grid {
  readonly periodNs: number;
  readonly phaseNs: number;
}

/** For the stream in this place among `streams` that share their disks. */
export function gridOf({ periodNs, phases }: Release, place: number, streams: number): Grid {
  const points = Math.max(1, Math.min(phases, streams));
  return { periodNs, phaseNs: Math.round(((place % points) * periodNs) / points) };
}

/** The first point at or after a time. */
export const nextPoint = ({ periodNs, phaseNs }: Grid, timeNs: number): number =>
  Math.ceil((timeNs - phaseNs) / periodNs) * periodNs + phaseNs;
