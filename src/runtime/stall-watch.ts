import { InputError } from '../common/errors.ts';
import { grouped, printable } from '../common/printable.ts';
import { NS_PER_MS } from '../common/units.ts';
import type { Kernel } from '../kernel/kernel.ts';

/** A burst of a million requests takes about this many, and each actor may have a few of its own as a run begins. */
const EVENTS_IN_INSTANT = 5_000_000;
const EVENTS_PER_ACTOR = 100;
const SAMPLED_EVENTS = 100;

/** Stops a run in which a user's charts keep one instant from ending, as a loop of timers with no delay does. */
export class StallWatch {
  private readonly kernel: Kernel;
  private readonly source: string;
  private readonly limit: number;
  private instantNs = 0;
  private firstEvent = 0;

  constructor(kernel: Kernel, source: string, actors: number) {
    this.kernel = kernel;
    this.source = source;
    this.limit = EVENTS_IN_INSTANT + EVENTS_PER_ACTOR * actors;
  }

  look(): void {
    const { kernel } = this;
    if (kernel.nowNs > this.instantNs) [this.instantNs, this.firstEvent] = [kernel.nowNs, kernel.events];
    if (kernel.events - this.firstEvent <= this.limit) return;
    const receivers = new Set<string>();
    const stopWatching = kernel.watch(({ to }) => receivers.add(to));
    kernel.run(kernel.nowNs, SAMPLED_EVENTS);
    stopWatching();
    throw new InputError(
      `${this.source}: virtual time stands still at ${kernel.nowNs / NS_PER_MS} ms, after ${grouped(this.limit)} events in that instant. ` +
        `They go to ${printable([...receivers].slice(0, 5).join(', '))}. Look there for a loop of sends, or of timers with no delay.`,
    );
  }
}
