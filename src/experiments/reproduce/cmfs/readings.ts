// Figures that the claims and the exhibits both take from the runs.
import type { CmfsResult } from '../../../systems/cmfs/result.ts';
import type { Coordinates } from '../../sweep/axes.ts';
import { mean, type Samples } from '../estimate.ts';
import type { Evidence } from '../evidence.ts';
import { THROUGHPUT } from './studies.ts';

export const WREN_V = 'half linear and half root';
export const THROUGHPUT_BUFFERS = ['1 MB', '2 MB', '4 MB'];

export const resultsAt = (evidence: Evidence, study: string, where: Coordinates): CmfsResult[] =>
  evidence.answers(study, where).map(({ result }) => result.cmfs!);

export const inSeconds = (samplesMs: Samples): Samples => samplesMs.map((ms) => ms / 1000);

/** The start of each session in seconds, seed by seed. */
export const startsOf = (results: readonly CmfsResult[], session: number): Samples =>
  results.map(({ sessions }) => (sessions[session]?.startedMs ?? NaN) / 1000);

/** T under the limits whose mean is the highest for this buffer. */
export const bestShare = (evidence: Evidence, buffer: string): Samples =>
  evidence
    .points(THROUGHPUT, { 'scheduler.buffer': buffer })
    .map(({ at }) => evidence.samples(THROUGHPUT, at, 'cmfs.background.share'))
    .reduce((best, shares) => (mean(shares).value > mean(best).value ? shares : best));
