import type { Clock } from '../../kernel/kernel.ts';
import { periodicServerOf, type AdmissionControl } from './admission-control.ts';
import { printedSlackNs } from './admission/printed.ts';
import { DiskQueues } from './disk-queues.ts';
import { DiskFigures } from './figures.ts';
import type { SchedulerKeys, Server } from './keys.ts';
import { TaskSet, type SlackRule } from './task-set.ts';

function slackRuleOf(server: Server, keys: SchedulerKeys): SlackRule {
  if (keys.policy !== 'delta-l' || keys.formula === 'corrected') return (_, slackNs) => slackNs;
  return (tasks) => {
    const slackNs = printedSlackNs(tasks, keys.tick);
    if (slackNs !== undefined) return slackNs;
    throw server.refuse(['scheduler', 'formula'], 'the periods are too far apart for "printed". Use "corrected"');
  };
}

/** The queues behind each disk's scheduler. */
export function createQueues(server: Server, admission: AdmissionControl, clock: Clock): DiskQueues[] {
  const keys = server.settings.scheduler as SchedulerKeys;
  const rule = slackRuleOf(server, keys);
  return server.disks.map(
    ({ index }) =>
      new DiskQueues({
        clock,
        costs: admission.costs[index]!,
        tasks: new TaskSet(rule),
        figures: new DiskFigures(clock, server.settings.warmup),
        server: periodicServerOf(keys),
        lendsSlack: keys.policy !== 'periodic-server' || keys.alsoSlack,
        admitted: () => admission.openTasksOn(index),
      }),
  );
}
