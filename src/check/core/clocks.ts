import type { Address } from '../../kernel/actor.ts';
import type { Timer } from './local-state.ts';

/**
 * A timer, as the same thing in every state: one `after` of one actor, or whichever is the oldest of an actor's delayed
 * events. A loop in which the oldest ends is one in which they all end in time.
 */
export interface Clock {
  /** 0 if it is free. */
  readonly rule: number;
  /** The longest delay that it has been armed with. */
  readonly longestNs: number;
}

/** A delay that ends, though nothing says when. A timer of an infinite delay never runs out, and is not held. */
export const UNKNOWN_DELAY = Number.MAX_VALUE;

export class Clocks {
  readonly all: { readonly rule: number; longestNs: number }[] = [];
  private readonly numbers = new Map<string, number>();

  numberOf({ name }: Address, { event, isDelayed }: Timer, rule: number): number {
    const key = isDelayed ? name : `${name} ${event.type}`;
    if (!this.numbers.has(key)) this.numbers.set(key, this.all.push({ rule, longestNs: 0 }) - 1);
    return this.numbers.get(key)!;
  }

  noteDelay(clock: number, delayNs: number): void {
    this.all[clock]!.longestNs = Math.max(
      this.all[clock]!.longestNs,
      delayNs === UNKNOWN_DELAY ? Infinity : Math.floor(delayNs),
    );
  }
}
