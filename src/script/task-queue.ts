import { InputError } from '../common/errors.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { TimerQueue } from '../kernel/timer-queue.ts';

const MAX_TASKS_IN_INSTANT = 2_000_000;

/**
 * What a script will do, by virtual time. A task runs once all the events of its instant are over, so it never meets an
 * actor halfway through an exchange. Tasks are not events: one that only watches leaves the fingerprint as it is.
 */
export class TaskQueue {
  private readonly kernel: Kernel;
  private readonly queue = new TimerQueue();
  private readonly tasks = new Map<number, () => void>();
  private added = 0;
  private instantNs = -1;
  private tasksInInstant = 0;

  constructor(kernel: Kernel) {
    this.kernel = kernel;
  }

  /** Infinite if there is nothing to do. */
  get nextNs(): number {
    return this.queue.peek() ? this.queue.timeNs : Infinity;
  }

  /** A time in the past means now. The returned function cancels the task. */
  add(timeNs: number, task: () => void): () => void {
    const order = ++this.added;
    const dueNs = Math.max(timeNs, this.kernel.nowNs);
    this.tasks.set(order, task);
    this.queue.push(dueNs, order, 0);
    this.kernel.stopBy(dueNs);
    return () => void this.tasks.delete(order);
  }

  runNext(): void {
    const { queue, tasks } = this;
    const timeNs = this.nextNs;
    const task = tasks.get(queue.order);
    tasks.delete(queue.order);
    queue.dropFront();
    this.tasksInInstant = timeNs === this.instantNs ? this.tasksInInstant + 1 : 1;
    this.instantNs = timeNs;
    if (this.tasksInInstant > MAX_TASKS_IN_INSTANT) {
      throw new InputError(
        `the script has scheduled over ${MAX_TASKS_IN_INSTANT} tasks at one instant. Let time pass between them.`,
      );
    }
    task?.();
  }
}
