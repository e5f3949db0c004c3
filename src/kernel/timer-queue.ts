/** Fewer timers than this all stay in the heap. */
const FEW = 24;
/** The calendar is fitted to the timers again after this many pushes for each of them. */
const PUSHES_BETWEEN_FITS = 256;
/** A timer that never runs out has no day, and a run is over long before this. */
const NEVER_NS = 2 ** 53;

// An entry is its time, then these. It stays where it is written, and lists and the heap hold its place.
const ORDER = 1;
const TIMER = 2;
const NEXT = 3;
const ENTRY = 4;

const NONE = -1;

const powerOfTwo = (atLeast: number): number => 2 ** Math.ceil(Math.log2(Math.max(1, atLeast)));

/**
 * Timers in order of time, then of `order`. Those that are due soon are in a binary heap. The rest are in a calendar: a
 * ring of lists, one for each "day", in no order. So the heap stays small in a server of any size. A timer more than one
 * ring ahead is passed over until its lap.
 */
export class TimerQueue {
  private entries = new Float64Array(0);
  private free = NONE;
  private heap = new Int32Array(0);
  private inHeap = 0;
  private front = 0;
  private days = new Int32Array(0);
  private inCalendar = 0;
  /** Where the calendar begins. */
  private soonNs = Infinity;
  /** A day and the ring are powers of two, so the arithmetic is exact. */
  private dayNs = Infinity;
  private daysPerNs = 0;
  private pushesToFit = FEW;
  /** The earliest time at the last fit, and the pushes from that fit to the next. */
  private fitted = { timeNs: Infinity, pushes: FEW };

  push(timeNs: number, order: number, timer: number): void {
    if (timeNs >= NEVER_NS) return;
    if (this.free === NONE) this.grow();
    const { entries, free: entry } = this;
    this.free = entries[entry + NEXT]! | 0;
    entries[entry] = timeNs;
    entries[entry + ORDER] = order;
    entries[entry + TIMER] = timer;
    this.place(entry);
    if (--this.pushesToFit === 0) this.fit();
  }

  /** Brings the earliest entry to the front, where the getters read it until the next push. False if there is none. */
  peek(): boolean {
    if (this.inHeap === 0) {
      if (this.inCalendar === 0) return false;
      this.turnPage();
    }
    this.front = this.heap[0]!;
    return true;
  }

  get timeNs(): number {
    return this.entries[this.front]!;
  }

  get order(): number {
    return this.entries[this.front + ORDER]!;
  }

  get timer(): number {
    return this.entries[this.front + TIMER]!;
  }

  /** No entry is earlier than this. */
  get lowerBoundNs(): number {
    return this.inHeap === 0 ? this.soonNs : this.entries[this.heap[0]!]!;
  }

  /** Removes the entry that `peek` found. */
  dropFront(): void {
    if (this.inHeap === 0) return;
    const { entries, heap } = this;
    const size = --this.inHeap;
    entries[heap[0]! + NEXT] = this.free;
    this.free = heap[0]!;
    if (size === 0) return;
    const last = heap[size]!;
    let slot = 0;
    for (let child = 1; child < size; slot = child, child = 2 * child + 1) {
      if (child + 1 < size && precedes(entries, heap[child + 1]!, heap[child]!)) child++;
      if (precedes(entries, last, heap[child]!)) break;
      heap[slot] = heap[child]!;
    }
    heap[slot] = last;
  }

  private place(entry: number): void {
    const { entries, days } = this;
    if (entries[entry]! < this.soonNs) return this.addToHeap(entry);
    const day = (entries[entry]! * this.daysPerNs) & (days.length - 1);
    entries[entry + NEXT] = days[day]!;
    days[day] = entry;
    this.inCalendar++;
  }

  private addToHeap(entry: number): void {
    const { entries, heap } = this;
    let slot = this.inHeap++;
    for (; slot > 0 && precedes(entries, entry, heap[(slot - 1) >> 1]!); slot = (slot - 1) >> 1)
      heap[slot] = heap[(slot - 1) >> 1]!;
    heap[slot] = entry;
  }

  /** Moves the timers of the first day that has any into the heap. */
  private turnPage(): void {
    const { entries, days } = this;
    for (let turned = 0; this.inHeap === 0; turned++) {
      if (turned === days.length) this.skipToFirst();
      const day = (this.soonNs * this.daysPerNs) & (days.length - 1);
      const endNs = (this.soonNs += this.dayNs);
      let later = NONE;
      for (let entry = days[day]!, next = NONE; entry !== NONE; entry = next) {
        next = entries[entry + NEXT]! | 0;
        if (entries[entry]! < endNs) this.addToHeap(entry);
        else {
          entries[entry + NEXT] = later;
          later = entry;
        }
      }
      days[day] = later;
    }
    this.inCalendar -= this.inHeap;
  }

  private skipToFirst(): void {
    const firstNs = this.all().reduce((earliest, entry) => Math.min(earliest, this.entries[entry]!), Infinity);
    this.soonNs = Math.floor(firstNs / this.dayNs) * this.dayNs;
  }

  /**
   * Makes a day about as long as the gap between two timers of the earlier half. It is no shorter than the mean gap since
   * the last fit, because those that are queued at one moment may happen to be bunched.
   */
  private fit(): void {
    const all = this.all();
    const times = Float64Array.from(all, (entry) => this.entries[entry]!).sort();
    const half = all.length >> 1;
    const pastGapNs = Math.max(0, times[0]! - this.fitted.timeNs) / this.fitted.pushes;
    this.pushesToFit = PUSHES_BETWEEN_FITS * Math.max(FEW, all.length);
    this.fitted = { timeNs: times[0]!, pushes: this.pushesToFit };
    this.inHeap = this.inCalendar = 0;
    this.soonNs = Infinity;
    if (all.length >= FEW) {
      this.dayNs = powerOfTwo(Math.max(pastGapNs, (times[half]! - times[0]!) / half / 2));
      this.daysPerNs = 1 / this.dayNs;
      this.days = new Int32Array(powerOfTwo(4 * all.length)).fill(NONE);
      this.soonNs = (Math.floor(times[0]! / this.dayNs) + 1) * this.dayNs;
    }
    for (const entry of all) this.place(entry);
  }

  private all(): Int32Array {
    const all = new Int32Array(this.inHeap + this.inCalendar);
    all.set(this.heap.subarray(0, this.inHeap));
    for (let day = 0, count = this.inHeap; count < all.length; day++) {
      for (let entry = this.days[day]!; entry !== NONE; entry = this.entries[entry + NEXT]! | 0) all[count++] = entry;
    }
    return all;
  }

  private grow(): void {
    const { entries, heap } = this;
    (this.heap = new Int32Array(Math.max(8, 2 * heap.length))).set(heap);
    (this.entries = new Float64Array(ENTRY * this.heap.length)).set(entries);
    for (let entry = this.entries.length - ENTRY; entry >= entries.length; entry -= ENTRY) {
      this.entries[entry + NEXT] = this.free;
      this.free = entry;
    }
  }
}

const precedes = (entries: Float64Array, first: number, second: number): boolean =>
  entries[first]! < entries[second]! ||
  (entries[first] === entries[second] && entries[first + ORDER]! < entries[second + ORDER]!);
