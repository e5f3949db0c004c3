import { Subscription, type SchedulerAction, type SchedulerLike } from 'rxjs';
import { NS_PER_MS } from '../common/units.ts';
import type { Clock } from '../kernel/kernel.ts';
import type { TaskQueue } from './task-queue.ts';

type Work<State> = (this: SchedulerAction<State>, state?: State) => void;

class QueuedAction<State> extends Subscription implements SchedulerAction<State> {
  private readonly later: (delayMs: number, task: () => void) => () => void;
  private readonly work: Work<State>;
  private cancel: (() => void) | undefined = undefined;

  constructor(later: (delayMs: number, task: () => void) => () => void, work: Work<State>) {
    super(() => this.cancel?.());
    this.later = later;
    this.work = work;
  }

  schedule(state?: State, delayMs = 0): Subscription {
    this.cancel?.();
    if (!this.closed) this.cancel = this.later(delayMs, () => this.work(state));
    return this;
  }
}

/** An RxJS scheduler on the virtual clock. Like RxJS's own, it counts in milliseconds. */
export function rxScheduler(clock: Clock, tasks: TaskQueue): SchedulerLike {
  // An operator such as debounceTime compares now() with a sum of its own, and asks again for any sliver that is left.
  const later = (delayMs: number, task: () => void): (() => void) =>
    tasks.add(clock.nowNs + (delayMs > 0 ? Math.max(1, Math.round(delayMs * NS_PER_MS)) : 0), task);
  return {
    now: () => clock.nowNs / NS_PER_MS,
    schedule: <State>(work: (this: SchedulerAction<State>, state: State) => void, delayMs?: number, state?: State) =>
      new QueuedAction(later, work as Work<State>).schedule(state, delayMs),
  };
}
