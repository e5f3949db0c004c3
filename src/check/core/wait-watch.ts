import { isByPlace, MAX_PLACES, placeAfter, type ReplayedModel, type WaitProperty } from './model.ts';

interface Waiter {
  readonly place: number;
  /** The services that have started during its wait. */
  readonly services: number;
  /** The step with which it came to its place. */
  readonly since: number;
}

/** Follows one wait of one party along a single run. Steps count from 1. */
export class WaitWatch<View> {
  readonly party: number;
  private readonly wait: WaitProperty<View>;
  private waiters: Waiter[] = [];
  private lastCounted = 0;

  constructor(wait: WaitProperty<View>, party: number) {
    this.wait = wait;
    this.party = party;
  }

  /** The longest wait so far of a request in line. */
  get services(): number {
    return Math.max(0, ...this.waiters.map(({ services }) => services));
  }

  /** Whether one request has kept its place in line ever since `step` was taken, while a service that counts started. */
  isPassedOverSince(step: number): boolean {
    return this.lastCounted > step && this.waiters.some(({ since }) => since <= step);
  }

  /** `started` is the party whose service the step started, or −1. */
  afterStep(model: ReplayedModel<View>, step: number, started: number): void {
    const { party, wait, waiters } = this;
    const line = wait.waiting(model.view, party);
    const counts = started >= 0 && (started !== party || wait.countsOwn);
    if (counts) this.lastCounted = step;
    if (line === 0 && waiters.length === 0) return;
    const byPlace = isByPlace(line);
    const places = Array.from({ length: byPlace ? MAX_PLACES : line }, (_, place) => place).filter(
      (place) => !byPlace || (line >> place) & 1,
    );
    const after = ({ place }: Waiter): number =>
      byPlace ? placeAfter(place, model.vacated?.(party) ?? 0) : place - Math.max(0, waiters.length - line);
    this.waiters = places.map((place) => {
      const known = waiters.find((waiter) => after(waiter) === place);
      return {
        place,
        services: known ? known.services + Number(counts) : 0,
        since: known?.place === place ? known.since : step,
      };
    });
  }
}
