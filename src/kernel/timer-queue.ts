import { Calendar, copyEntry, ENTRY, ORDER, TIMER, type EntryTaker } from './calendar.ts';

/** Fewer timers than this all stay in the heap. */
const FEW = 24;
/** The calendar is fitted to the timers again after this many pushes for each of them. */
const PUSHES_BETWEEN_FITS = 256;
/** A timer that never runs out has no day, and a run is over long before this. */
const NEVER_NS = 2 ** 53;

const FRONT = 0;
const TOP = ENTRY;

const powerOfTwo = (atLeast: number): number => 2 ** Math.ceil(Math.log2(Math.max(1, atLeast)));

const precedes = (entries: Float64Array, first: number, second: number): boolean =>
  entries[first]! < entries[second]! ||
  (entries[first] === entries[second] && entries[first + ORDER]! < entries[second + ORDER]!);

/**
 * Timers in order of time, then of `order`, in three tiers. Most (the phases of a bus) are the earliest from the moment
 * they are set, and only ever touch the one slot in front. Those that are due soon are in a binary heap, and the rest
 * in a calendar, which keeps the heap small in a server of any size.
 */
export class TimerQueue implements EntryTaker {
  /** The front, then the heap, then at least one free slot. The top of an empty heap has the time `soonNs`. */
  private entries = new Float64Array(8 * ENTRY).fill(Infinity);
  private hasFront = false;
  /** Where the first free slot is. */
  private end = TOP;
  private calendar: Calendar | undefined = undefined;
  /** Where the calendar begins. */
  private soonNs = Infinity;
  private pushesToFit = FEW;

  push(timeNs: number, order: number, timer: number): void {
    const { entries } = this;
    const at = this.hasFront === false && timeNs < entries[TOP]! ? FRONT : this.end;
    entries[at] = timeNs;
    entries[at + ORDER] = order;
    entries[at + TIMER] = timer;
    if (at === FRONT) this.hasFront = true;
    else this.placeNewcomer();
  }

  /** Brings the earliest entry to the front, where the getters read it. False if the queue is empty. */
  peek(): boolean {
    return this.hasFront === true || this.fillFront();
  }

  get timeNs(): number {
    return this.entries[FRONT]!;
  }

  get order(): number {
    return this.entries[FRONT + ORDER]!;
  }

  get timer(): number {
    return this.entries[FRONT + TIMER]!;
  }

  dropFront(): void {
    this.hasFront = false;
  }

  /** Adds an entry to the heap. It is for the calendar. */
  take(from: Float64Array, at: number): void {
    const timeNs = from[at]!;
    const order = from[at + ORDER]!;
    const timer = from[at + TIMER]!;
    let slot = this.end;
    if ((this.end += ENTRY) === this.entries.length) this.grow();
    const { entries } = this;
    for (let parent = (slot >> 1) & -ENTRY; slot > TOP; slot = parent, parent = (slot >> 1) & -ENTRY) {
      if (timeNs > entries[parent]! || (timeNs === entries[parent] && order >= entries[parent + ORDER]!)) break;
      copyEntry(entries, parent, entries, slot);
    }
    entries[slot] = timeNs;
    entries[slot + ORDER] = order;
    entries[slot + TIMER] = timer;
  }

  /** Of the entry in the first free slot and the front, the later goes to the heap or the calendar. */
  private placeNewcomer(): void {
    const { entries, end } = this;
    if (this.hasFront && precedes(entries, end, FRONT)) {
      for (let field = 0; field <= TIMER; field++) {
        const displaced = entries[FRONT + field]!;
        entries[FRONT + field] = entries[end + field]!;
        entries[end + field] = displaced;
      }
    }
    if (entries[end]! < NEVER_NS) {
      if (entries[end]! < this.soonNs) this.take(entries, end);
      else this.calendar!.take(entries, end);
    }
    if (--this.pushesToFit === 0) this.fit();
    if (this.end === TOP) this.entries[TOP] = this.soonNs;
  }

  private fillFront(): boolean {
    const { calendar } = this;
    if (this.end === TOP) {
      if (calendar === undefined || calendar.size === 0) return false;
      calendar.turnPage(this);
      this.soonNs = calendar.startNs;
    }
    const { entries } = this;
    const last = (this.end -= ENTRY);
    copyEntry(entries, TOP, entries, FRONT);
    if (last === TOP) entries[TOP] = this.soonNs;
    else this.sink(last);
    return (this.hasFront = true);
  }

  /** Fills the top of the heap, and finds a place for the entry at `last`, which is just past its end. */
  private sink(last: number): void {
    const { entries } = this;
    let slot = TOP;
    for (let child = 2 * TOP; child < last; slot = child, child *= 2) {
      if (child + ENTRY < last && precedes(entries, child + ENTRY, child)) child += ENTRY;
      if (precedes(entries, last, child)) break;
      copyEntry(entries, child, entries, slot);
    }
    copyEntry(entries, last, entries, slot);
  }

  /** Makes a day about as long as the gap between two timers, among the earlier half of them. */
  private fit(): void {
    const count = (this.end - TOP) / ENTRY + (this.calendar?.size ?? 0);
    const all = new Float64Array(count * ENTRY);
    all.set(this.entries.subarray(TOP, this.end));
    let filled = this.end - TOP;
    this.calendar?.forEach((entries, at) => copyEntry(entries, at, all, (filled += ENTRY) - ENTRY));
    this.pushesToFit = PUSHES_BETWEEN_FITS * Math.max(FEW, count);

    const times = all.filter((_, index) => index % ENTRY === 0).sort();
    const half = count >> 1;
    // The front stays where it is, so it must be before the calendar too.
    const fromNs = times[0]!;
    const dayNs = powerOfTwo((times[half]! - fromNs) / Math.max(1, half) / 2);
    this.calendar = count < FEW ? undefined : new Calendar(dayNs, powerOfTwo(4 * count), fromNs + dayNs);
    this.soonNs = this.calendar?.startNs ?? Infinity;
    this.end = TOP;
    for (let at = 0; at < all.length; at += ENTRY) (all[at]! < this.soonNs ? this : this.calendar!).take(all, at);
  }

  private grow(): void {
    const { entries } = this;
    (this.entries = new Float64Array(2 * entries.length)).set(entries);
  }
}
