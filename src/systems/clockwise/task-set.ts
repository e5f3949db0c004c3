import { deltaL, jeffay, type Analysis } from './admission/delta-l.ts';
import { utilizationOf, type Task } from './admission/tasks.ts';

export type Timing = Omit<Task, 'count'>;

/** The slack that a scheduler may use, given that of the corrected formula. */
export type SlackRule = (tasks: readonly Task[], slackNs: number) => number;

/** One disk's tasks. ΔL is worked out when it is first needed after a task has joined or left. */
export class TaskSet {
  /** Like tasks are one entry, so a test costs no more for many streams of one kind than for one. */
  private tasks: readonly Task[] = [];
  private known: { readonly slackNs: number; readonly isSchedulable: boolean } | undefined;
  private readonly rule: SlackRule;

  constructor(rule: SlackRule = (_, slackNs) => slackNs) {
    this.rule = rule;
  }

  get size(): number {
    return this.tasks.reduce((sum, { count }) => sum + count, 0);
  }

  get utilization(): number {
    return utilizationOf(this.tasks);
  }

  /** It is 0 for tasks that are not schedulable, and for those whose slack the search gives up on. */
  get slackNs(): number {
    return (this.known ??= this.analyse()).slackNs;
  }

  get isSchedulable(): boolean {
    return (this.known ??= this.analyse()).isSchedulable;
  }

  /** What the test would say if this task joined. */
  tryWith(task: Timing, test: (tasks: readonly Task[]) => Analysis): Analysis {
    return test(this.changed(task, 1));
  }

  change(task: Timing, by: 1 | -1): void {
    this.tasks = this.changed(task, by);
    this.known = undefined;
  }

  private changed({ costNs, periodNs }: Timing, by: number): Task[] {
    const like = this.tasks.find((task) => task.costNs === costNs && task.periodNs === periodNs);
    const count = (like?.count ?? 0) + by;
    return [...this.tasks.filter((task) => task !== like), ...(count > 0 ? [{ costNs, periodNs, count }] : [])];
  }

  private analyse(): { slackNs: number; isSchedulable: boolean } {
    const analysis = deltaL(this.tasks);
    if (analysis.admitted) return { slackNs: this.rule(this.tasks, analysis.slackNs), isSchedulable: true };
    return { slackNs: 0, isSchedulable: analysis.refusal.condition === 'undecided' && jeffay(this.tasks).admitted };
  }
}
