import { TimerQueue } from './timer-queue.ts';

/** Added to a timer's order, it puts the timer behind all ordinary ones of its instant. */
const LATE = 2 ** 52;

/** No timer. */
export const NONE = -1;

/** Virtual time, and the numbered timers that move it. The kernel extends this, so that both are one object in the cache. */
export abstract class VirtualClock {
  nowNs = 0;
  /** How many events have been delivered. */
  events = 0;
  /** No timer that is due after this runs out. */
  protected horizonNs = 0;
  /** For each timer the order under which it is queued, or 0 if it is not armed; and the event that armed it. */
  private armings = new Float64Array(256);
  private readonly timerQueue = new TimerQueue();
  private timersQueued = 0;
  /** No queued timer is due before this. */
  private queuedNs = Infinity;
  /** The timer that was armed last. About half (the phases of a bus) are due before any other, and are never queued. */
  private latest = NONE;
  private latestDelayNs = 0;
  /** The event that armed that timer, or the one that has just run out. */
  protected timerCause = 0;

  arm(timer: number, delayNs: number): void {
    if (!(delayNs >= 0)) this.refuseDelay(timer, delayNs);
    if (this.latest !== NONE) this.queueLatest();
    this.latest = timer;
    this.latestDelayNs = delayNs;
    this.timerCause = this.events;
  }

  cancel(timer: number): void {
    if (timer === this.latest) this.latest = NONE;
    else this.armings[2 * timer] = 0;
  }

  /** Makes the run in progress stop at this time, if it would go on longer. */
  stopBy(timeNs: number): void {
    this.horizonNs = Math.min(this.horizonNs, timeNs);
  }

  protected abstract refuseDelay(timer: number, delayNs: number): never;

  protected makeRoomFor(timer: number): void {
    const { armings } = this;
    if (2 * timer === armings.length) (this.armings = new Float64Array(2 * armings.length)).set(armings);
  }

  /** Moves the clock to the next timer, if one is due by the horizon, and returns its number. */
  protected takeTimer(): number {
    const timer = this.latest === NONE ? NONE : this.takeLatest();
    return timer === NONE ? this.takeQueued() : timer;
  }

  /** Moves the clock to the latest timer if no other can be due before it, and else queues it. */
  private takeLatest(): number {
    const { latest } = this;
    const timeNs = this.nowNs + Math.floor(this.latestDelayNs);
    if (timeNs >= this.queuedNs || timeNs > this.horizonNs) {
      this.queueLatest();
      return NONE;
    }
    this.latest = NONE;
    this.nowNs = timeNs;
    return latest;
  }

  private takeQueued(): number {
    const { timerQueue: queue, armings } = this;
    while (queue.peek() === true && queue.timeNs <= this.horizonNs) {
      queue.dropFront();
      const timer = queue.timer | 0;
      if (armings[2 * timer] !== queue.order) continue; // cancelled
      this.nowNs = queue.timeNs;
      this.queuedNs = queue.lowerBoundNs;
      this.timerCause = armings[2 * timer + 1]!;
      return timer;
    }
    return NONE;
  }

  private queueLatest(): void {
    const { latest, latestDelayNs, armings } = this;
    const wholeNs = Math.floor(latestDelayNs);
    const timeNs = this.nowNs + wholeNs;
    const order = ++this.timersQueued + (wholeNs === latestDelayNs ? 0 : LATE);
    armings[2 * latest] = order;
    armings[2 * latest + 1] = this.timerCause;
    this.timerQueue.push(timeNs, order, latest);
    if (timeNs < this.queuedNs) this.queuedNs = timeNs;
    this.latest = NONE;
  }
}
