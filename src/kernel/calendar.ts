// An entry is its time, then these. It is handed over as a place in an array, because V8 would put a time on the heap.
export const ORDER = 1;
export const TIMER = 2;
const NEXT = 3;
export const ENTRY = 4;

const NONE = -1;

export function copyEntry(from: Float64Array, at: number, to: Float64Array, toAt: number): void {
  to[toAt] = from[at]!;
  to[toAt + ORDER] = from[at + ORDER]!;
  to[toAt + TIMER] = from[at + TIMER]!;
}

export interface EntryTaker {
  take(entries: Float64Array, at: number): void;
}

/**
 * Timers that are not due soon, in no order but by "day": a ring of lists, one for each span of time. Adding one and
 * taking it out cost the same however many there are. A timer more than one ring ahead is passed over until its lap.
 */
export class Calendar implements EntryTaker {
  size = 0;
  /** All that is in here is due at or after this. */
  startNs: number;
  private readonly dayNs: number;
  private readonly daysPerNs: number;
  private readonly days: Int32Array;
  private entries = new Float64Array(0);
  private free = NONE;

  /** `dayNs` and `days` are powers of two, so the arithmetic is exact. */
  constructor(dayNs: number, days: number, fromNs: number) {
    this.dayNs = dayNs;
    this.daysPerNs = 1 / dayNs;
    this.days = new Int32Array(days).fill(NONE);
    this.startNs = Math.floor(fromNs / dayNs) * dayNs;
  }

  take(from: Float64Array, at: number): void {
    if (this.free === NONE) this.grow();
    const { entries, days, free: entry } = this;
    const day = (from[at]! * this.daysPerNs) & (days.length - 1);
    this.free = entries[entry + NEXT]! | 0;
    copyEntry(from, at, entries, entry);
    entries[entry + NEXT] = days[day]!;
    days[day] = entry;
    this.size++;
  }

  /** Hands over the timers of the first day that has any. There must be some. */
  turnPage(to: EntryTaker): void {
    const { entries, days, size } = this;
    for (let turned = 0; this.size === size; turned++) {
      if (turned === days.length) this.skipToFirst();
      const day = (this.startNs * this.daysPerNs) & (days.length - 1);
      const endNs = (this.startNs += this.dayNs);
      let entry = days[day]!;
      let later = NONE;
      while (entry !== NONE) {
        const next = entries[entry + NEXT]! | 0;
        if (entries[entry]! < endNs) {
          to.take(entries, entry);
          this.size--;
          entries[entry + NEXT] = this.free;
          this.free = entry;
        } else {
          entries[entry + NEXT] = later;
          later = entry;
        }
        entry = next;
      }
      days[day] = later;
    }
  }

  forEach(visit: EntryTaker['take']): void {
    const { entries } = this;
    for (const first of this.days) {
      for (let entry = first; entry !== NONE; entry = entries[entry + NEXT]! | 0) visit(entries, entry);
    }
  }

  private skipToFirst(): void {
    let firstNs = Infinity;
    this.forEach((entries, at) => (firstNs = Math.min(firstNs, entries[at]!)));
    this.startNs = Math.floor(firstNs / this.dayNs) * this.dayNs;
  }

  private grow(): void {
    const { entries } = this;
    (this.entries = new Float64Array(Math.max(32 * ENTRY, 2 * entries.length))).set(entries);
    for (let entry = this.entries.length - ENTRY; entry >= entries.length; entry -= ENTRY) {
      this.entries[entry + NEXT] = this.free;
      this.free = entry;
    }
  }
}
