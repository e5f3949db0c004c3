/**
 * Timers in order of time, then of `order`. It is a binary heap in typed arrays with one slot in front of it, because
 * most timers (the phases of a bus) are the earliest from the moment they are set and so never touch the heap.
 */
export class TimerQueue {
  // Slot 0 is the front, which is either empty or no later than slot 1, the top of the heap.
  private times = new Float64Array(64);
  private orders = new Float64Array(64);
  private timers = new Int32Array(64);
  private hasFront = false;
  private heapSize = 0;

  push(timeNs: number, order: number, timer: number): void {
    const first = this.hasFront ? 0 : 1;
    if (first <= this.heapSize && !this.precedes(timeNs, order, first)) return this.pushHeap(timeNs, order, timer);
    if (this.hasFront) this.pushHeap(this.times[0]!, this.orders[0]!, this.timers[0]!);
    this.put(0, timeNs, order, timer);
    this.hasFront = true;
  }

  /** Brings the earliest entry to the front, where the getters read it. False if the queue is empty. */
  peek(): boolean {
    if (!this.hasFront && this.heapSize > 0) this.popHeap();
    return this.hasFront;
  }

  get timeNs(): number {
    return this.times[0]!;
  }

  get order(): number {
    return this.orders[0]!;
  }

  get timer(): number {
    return this.timers[0]!;
  }

  dropFront(): void {
    this.hasFront = false;
  }

  private precedes(timeNs: number, order: number, slot: number): boolean {
    const other = this.times[slot]!;
    return timeNs < other || (timeNs === other && order < this.orders[slot]!);
  }

  private put(slot: number, timeNs: number, order: number, timer: number): void {
    this.times[slot] = timeNs;
    this.orders[slot] = order;
    this.timers[slot] = timer;
  }

  private move(from: number, to: number): void {
    this.put(to, this.times[from]!, this.orders[from]!, this.timers[from]!);
  }

  private pushHeap(timeNs: number, order: number, timer: number): void {
    let slot = ++this.heapSize;
    if (slot === this.times.length) this.grow();
    for (; slot > 1 && this.precedes(timeNs, order, slot >> 1); slot >>= 1) this.move(slot >> 1, slot);
    this.put(slot, timeNs, order, timer);
  }

  private popHeap(): void {
    this.move(1, 0);
    this.hasFront = true;
    const last = this.heapSize--;
    const timeNs = this.times[last]!;
    const order = this.orders[last]!;
    let slot = 1;
    for (let child = 2; child < last; slot = child, child *= 2) {
      if (child + 1 < last && this.precedes(this.times[child + 1]!, this.orders[child + 1]!, child)) child++;
      if (this.precedes(timeNs, order, child)) break;
      this.move(child, slot);
    }
    this.put(slot, timeNs, order, this.timers[last]!);
  }

  private grow(): void {
    const { times, orders, timers } = this;
    (this.times = new Float64Array(2 * times.length)).set(times);
    (this.orders = new Float64Array(2 * times.length)).set(orders);
    (this.timers = new Int32Array(2 * times.length)).set(timers);
  }
}
