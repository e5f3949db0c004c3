import type { Peer } from '../../../machines/index.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { Refusal } from '../../model/admission/verdict.ts';
import { deltaL, jeffay } from './admission/delta-l.ts';
import { printedSlackNs } from './admission/printed.ts';
import { placeFiles, type Catalogue, type PlacedFile } from './catalogue.ts';
import { costsOf } from './costs.ts';
import { DiskQueues, type DiskTask } from './disk-queues.ts';
import { DiskFigures } from './figures.ts';
import type { SchedulerKeys } from './keys.ts';
import { Recording } from './recording.ts';
import { TaskSet, type SlackRule } from './task-set.ts';
import type { Volume } from './volume.ts';

export type TestName = 'none' | 'delta-l' | 'jeffay';

export const NO_SPACE: Refusal = {
  condition: 'space',
  excess: null,
  unit: 'bytes',
  message: 'the disks have no room for the partition of a new recording',
};

function slackRuleOf(plan: ResolvedScenario, keys: SchedulerKeys): SlackRule {
  if (keys.policy !== 'delta-l' || keys.formula === 'corrected') return (_, slackNs) => slackNs;
  return (tasks) => {
    const slackNs = printedSlackNs(tasks, keys.tick);
    if (slackNs !== undefined) return slackNs;
    throw plan.refuse(['scheduler', 'formula'], 'the periods are too far apart for "printed". Use "corrected"');
  };
}

/** Clockwise's accounts for one run: the partitions, and the tasks of every disk. */
export class Server {
  readonly keys: SchedulerKeys;
  readonly disks: readonly DiskQueues[];
  readonly volume: Volume;
  readonly catalogues: readonly Catalogue[];
  readonly counts = { streams: 0, bytesPerSecond: 0, mostBytesPerSecond: 0, recordingsCutShort: 0, longestOpenNs: 0 };
  private readonly test: TestName;
  private readonly noPromise: Refusal | undefined;

  constructor(plan: ResolvedScenario, clock: Clock, test: TestName) {
    const keys = (this.keys = plan.settings.scheduler as SchedulerKeys);
    const costs = costsOf(plan);
    const rule = slackRuleOf(plan, keys);
    const hasServer = keys.policy === 'periodic-server';
    const common = {
      clock,
      costs,
      server: hasServer ? { costNs: keys.slice, periodNs: keys.period } : undefined,
      lendsSlack: !hasServer || keys.alsoSlack,
    };
    this.disks = Array.from(
      { length: plan.channels * plan.disksPerChannel },
      () =>
        new DiskQueues({ ...common, tasks: new TaskSet(rule), figures: new DiskFigures(clock, plan.settings.warmup) }),
    );
    ({ volume: this.volume, catalogues: this.catalogues } = placeFiles(plan, costs));
    this.test = test;
    this.noPromise = costs.noPromise;
  }

  /** Each of the title's disks runs the test, and one refusal refuses the stream (section 3.1). */
  open(client: Peer, file: PlacedFile): DiskTask[] | Refusal {
    const refusal = this.test === 'none' ? undefined : (this.noPromise ?? this.firstRefusal(file));
    if (refusal) {
      if (file.placement instanceof Recording) file.placement.trim();
      return refusal;
    }
    const { counts } = this;
    counts.streams++;
    counts.bytesPerSecond += file.bytesPerSecond;
    counts.mostBytesPerSecond = Math.max(counts.mostBytesPerSecond, counts.bytesPerSecond);
    return file.diskTasks.map(({ diskIndex, costNs }) => this.disks[diskIndex]!.open(client, costNs, file.periodNs));
  }

  close(client: Peer, file: PlacedFile): void {
    const { counts } = this;
    counts.bytesPerSecond = --counts.streams === 0 ? 0 : counts.bytesPerSecond - file.bytesPerSecond;
    for (const { diskIndex } of file.diskTasks) this.disks[diskIndex]!.close(client);
    if (file.placement instanceof Recording) file.placement.trim();
  }

  private firstRefusal({ diskTasks, periodNs, advice }: PlacedFile): Refusal | undefined {
    const test = this.test === 'jeffay' ? jeffay : deltaL;
    for (const { diskIndex, costNs } of diskTasks) {
      const analysis = this.disks[diskIndex]!.parts.tasks.tryWith({ costNs, periodNs }, test);
      if (!analysis.admitted)
        return { ...analysis.refusal, message: `on disk ${diskIndex}, ${analysis.refusal.message}${advice}` };
    }
    return undefined;
  }
}
