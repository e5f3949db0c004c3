import { config, Observable, type Subscriber } from 'rxjs';
import type { Kernel } from '../kernel/kernel.ts';
import type { SimulationEvent } from './controls.ts';
import { callUserCode } from './error-location.ts';

/**
 * RxJS reports what a subscriber throws from a real timer, by which time a run would be over and its result printed.
 * While `work` runs it throws at once instead, so that a mistake in a script stops the run.
 */
export function failingFast(work: () => void): void {
  const before = config.useDeprecatedSynchronousErrorHandling;
  config.useDeprecatedSynchronousErrorHandling = true;
  try {
    work();
  } finally {
    config.useDeprecatedSynchronousErrorHandling = before;
  }
}

const SUBSCRIBER = 'a subscriber to events$';

/** Calls the user's code, and throws what any subscriber that it feeds has thrown. Call it inside `failingFast`. */
export function callScript(part: string, task: () => void): void {
  const once = new Observable(() => {
    task();
  });
  callUserCode(part, () => once.subscribe());
}

/** A kernel's steps as an Observable. The kernel records steps only while somebody subscribes. */
export class EventStream {
  readonly events$: Observable<SimulationEvent>;
  private readonly subscribers = new Set<Subscriber<SimulationEvent>>();
  /** How the run ended, for those who subscribe after it. */
  private end: ((subscriber: Subscriber<SimulationEvent>) => void) | undefined = undefined;

  constructor(kernel: Kernel) {
    this.events$ = new Observable((subscriber) => {
      if (this.end) return this.end(subscriber);
      this.subscribers.add(subscriber);
      const stopWatching = kernel.watch((step) => subscriber.next(step as SimulationEvent));
      return () => {
        stopWatching();
        this.subscribers.delete(subscriber);
      };
    });
  }

  /** Runs a batch of events, and then throws what a subscriber threw. Looking after each event would cost as much again. */
  feeding(batch: () => void): void {
    if (this.subscribers.size === 0) batch();
    else callScript(SUBSCRIBER, batch);
  }

  complete(): void {
    this.finish((subscriber) => subscriber.complete());
  }

  fail(error: unknown): void {
    try {
      this.finish((subscriber) => subscriber.error(error));
    } catch {
      // A subscriber with no handler throws the same error back, and the caller is about to throw it anyway.
    }
  }

  private finish(end: (subscriber: Subscriber<SimulationEvent>) => void): void {
    this.end ??= end;
    this.feeding(() => this.subscribers.forEach(end));
  }
}
