import { sumOf } from '../../../common/sums.ts';
import type { RunResult } from '../../../runtime/simulation.ts';
import type { Coordinates } from '../../sweep/axes.ts';
import { mean, type Estimate, type Samples } from '../estimate.ts';
import type { Evidence } from '../evidence.ts';

export const SLACK = 'clockwise-slack';
export const LATENCY = 'clockwise-latency';
export const BURSTS = 'clockwise-bursts';
export const THEOREM = 'clockwise-theorem';
export const EXAMPLE = 'clockwise-example';

/** The reading of the paper's drive that the catalogue has. */
export const OUR_READING = '120 ms on the media';

/** The paper's MB is that of its blocks, 2²⁰ bytes. Results are in millions. */
export const inMiB = (megabytes: number): number => (megabytes * 1e6) / 2 ** 20;

export const resultsAt = (evidence: Evidence, study: string, where: Coordinates): RunResult[] =>
  evidence.points(study, where).flatMap(({ runs }) => runs.map(({ answer }) => answer!.result));

export const missesAt = (evidence: Evidence, study: string, where: Coordinates): number =>
  sumOf(resultsAt(evidence, study, where).map(({ realtime }) => realtime.missed));

export interface Load {
  readonly videos: number;
  readonly mibPerSecond: number;
  readonly slackMs: number;
}

/** The steps of load that are admitted whole, in rising order. */
export const admittedLoads = (
  evidence: Evidence,
  placement: string | number,
  reading: string | number = OUR_READING,
): Load[] =>
  evidence.points(SLACK, { reading, placement }).flatMap(({ at, runs }) => {
    const { admission, clockwise } = runs[0]!.answer!.result;
    if (admission!.refused > 0) return [];
    return { videos: Number(at['videos']), mibPerSecond: inMiB(clockwise!.admittedMBps), slackMs: clockwise!.slackMs! };
  });

export const fullLoad = (...where: Parameters<typeof admittedLoads>): Load => admittedLoads(...where).at(-1)!;

export const latencyAt = (evidence: Evidence, study: string, where: Coordinates): Samples =>
  evidence.samples(study, where, 'bestEffort.responseMs.mean');

/** For latencies in long bursts, which differ a hundredfold between seeds. */
export function geometricMean(samples: Samples): Estimate {
  const { value, interval } = mean(samples.map(Math.log));
  return { value: Math.exp(value), ...(interval && { interval: [Math.exp(interval[0]), Math.exp(interval[1])] }) };
}
