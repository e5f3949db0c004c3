// Slack time, after Anderson, Osawa and Govindan 1991, section 5.1.
import { NS_PER_S } from '../../../common/units.ts';
import type { Demand } from './was.ts';

/** A session's place in an operation sequence. */
export interface Turn {
  /** W. */
  readonly workaheadNs: number;
  /** U(M). */
  readonly operationNs: number;
}

/** H, if the sessions are served in this order, but for `first`, which goes before them all and is left out. */
export function slackNs(order: readonly Turn[], first?: Turn): number {
  let elapsedNs = first?.operationNs ?? 0;
  let leastNs = Infinity;
  for (const turn of order) {
    if (turn === first) continue;
    elapsedNs += turn.operationNs;
    leastNs = Math.min(leastNs, turn.workaheadNs - elapsedNs);
  }
  return leastNs;
}

/** Sorts in place, and keeps the order of ties. From one operation to the next only one session moves far. */
export function sortByWorkahead(order: Turn[]): void {
  for (let next = 1; next < order.length; next++) {
    const turn = order[next]!;
    let place = next;
    for (; place > 0 && order[place - 1]!.workaheadNs > turn.workaheadNs; place--) order[place] = order[place - 1]!;
    order[place] = turn;
  }
}

/** W of a FIFO that holds this much. */
export const workaheadOf = ({ cushionBytes, rate }: Demand, bytes: number): number =>
  ((bytes - cushionBytes) * NS_PER_S) / rate;

/** H in the best order. */
export const bestSlackNs = (turns: readonly Turn[]): number =>
  slackNs(turns.toSorted((a, b) => a.workaheadNs - b.workaheadNs));
