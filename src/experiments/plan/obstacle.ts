import { grouped } from '../../common/printable.ts';
import { timeText } from '../../common/quantities.ts';
import { NS_PER_MS } from '../../common/units.ts';
import { utilizationOf } from '../search/bottleneck.ts';
import type { Obstacle } from './bounds.ts';
import type { Candidate } from './candidates.ts';
import type { Problem } from './problem.ts';
import type { Finding } from './trials.ts';

const share = (fraction: number): string => `${Math.round(100 * fraction)}%`;

/** Why no server fits, when the bounds left some and they all failed. */
export function obstacleIn(failures: ReadonlyMap<Candidate, Finding>, { planning }: Problem): Obstacle {
  const runs = [...failures].flatMap(([candidate, run]) => (run.kind === 'invalid' ? [] : [{ candidate, ...run }]));
  const [first] = failures.values();
  if (runs.length === 0 && first?.kind === 'invalid') throw first.error;

  const slow = runs.filter(({ kind }) => kind === 'slow');
  if (slow.length > 0) {
    const leastMs = slow.reduce((least, { responseMs }) => Math.min(least, responseMs!), Infinity);
    const seen =
      leastMs === Infinity
        ? 'no best-effort request was served'
        : `the best-effort response (${planning.responseFigure}) came no lower than ${timeText(leastMs * NS_PER_MS)}`;
    return {
      bound: 'response',
      message:
        `where the streams were carried, ${seen}, and the limit is ${timeText(planning.maxResponse!)}. ` +
        'Raise plan.maxResponse, or allow a faster drive, a smaller plan.blockSize or another plan.policy',
    };
  }
  const { candidate, seed, trial } = runs.reduce((best, each) =>
    (each.candidate.strain - best.candidate.strain || best.candidate.cost - each.candidate.cost) < 0 ? each : best,
  );
  if (trial.result.realtime.failed > 0)
    return {
      bound: 'deadlines',
      message:
        'requests fail under a fault of the timeline, even on the largest servers. Give the array more redundancy, or remove the fault',
    };
  const { disk, channel } = utilizationOf(trial.result);
  const { channels, perChannel, family, bufferBlocks } = candidate;
  return {
    bound: 'deadlines',
    message:
      `even the largest servers ${trial.problem ? `do not hold: ${trial.problem.text}` : 'miss deadlines'}. With ${grouped(channels)} × ${perChannel} of ${family.offer.name} and ` +
      `${grouped(bufferBlocks)} blocks of buffer, on seed ${seed}, the busiest disk was ${share(disk)} busy and the ` +
      `busiest channel ${share(channel)}. Allow more plan.channels, plan.perChannel or plan.bufferBlocks` +
      (planning.maxStartup === undefined ? '' : ', or raise plan.maxStartup'),
  };
}
