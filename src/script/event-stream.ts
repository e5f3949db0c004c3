import { config, Observable, Subject } from 'rxjs';
import type { Kernel } from '../kernel/kernel.ts';
import { blaming } from './blame.ts';
import type { SimulationEvent } from './controls.ts';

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
  blaming(part, () => once.subscribe());
}

/** A kernel's steps as an Observable. The kernel records steps only while somebody subscribes. */
export class EventStream {
  readonly events$: Observable<SimulationEvent>;
  private readonly subject = new Subject<SimulationEvent>();

  constructor(kernel: Kernel) {
    const { subject } = this;
    let stopWatching: (() => void) | undefined;
    this.events$ = new Observable((subscriber) => {
      const subscription = subject.subscribe(subscriber);
      stopWatching ??= kernel.watch((step) => blaming(SUBSCRIBER, () => subject.next(step as SimulationEvent)));
      return () => {
        subscription.unsubscribe();
        if (subject.observed) return;
        stopWatching?.();
        stopWatching = undefined;
      };
    });
  }

  complete(): void {
    blaming(SUBSCRIBER, () => this.subject.complete());
  }

  fail(error: unknown): void {
    try {
      this.subject.error(error);
    } catch {
      // A subscriber with no handler throws the same error back, and the caller is about to throw it anyway.
    }
  }
}
