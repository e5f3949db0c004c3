import type { EventObject } from 'xstate';
import type { Address } from '../../kernel/actor.ts';
import { engines, type EngineName } from '../../kernel/engines.ts';
import { eventType } from '../../kernel/event-type.ts';
import { Kernel } from '../../kernel/kernel.ts';
import { ENDLESS_EXCHANGE, MAX_EVENTS_IN_EXCHANGE, type Delays, type Network } from './network.ts';

interface Timer {
  readonly number: number;
  readonly delay: number;
  /** When it would run out by the clock; NaN while it is not armed. */
  dueNs: number;
}

/** Any actors on the simulator's own kernel, on either engine, but with timers that run out only when chosen. */
export class LiveNetwork extends Kernel implements Network {
  private readonly heldBack: Timer[] = [];
  private readonly timersOf: (Timer[] | undefined)[] = [];
  private readonly delays: Delays;

  constructor(engine: EngineName, delays: Delays) {
    super(engines[engine]);
    this.delays = delays;
  }

  armed(actor: number): number {
    let delays = 0;
    for (const { delay, dueNs } of this.timersOf[actor] ?? []) if (dueNs >= 0) delays |= delay;
    return delays;
  }

  fire(actor: number, delay: number): void {
    const timer = this.timersOf[actor]?.find((candidate) => candidate.delay === delay && candidate.dueNs >= 0);
    if (timer === undefined) throw new Error('the actor is not waiting on that delay');
    const waitNs = this.waitNs(delay, Math.max(0, timer.dueNs - this.nowNs));
    timer.dueNs = NaN;
    super.arm(timer.number, waitNs);
    if (this.run(this.nowNs + waitNs, MAX_EVENTS_IN_EXCHANGE) === MAX_EVENTS_IN_EXCHANGE) {
      throw new Error(ENDLESS_EXCHANGE);
    }
  }

  override createTimer(owner: Address, event: EventObject): number {
    const timer = {
      number: super.createTimer(owner, event),
      delay: this.delays.bitOf(eventType(event.type).delay),
      dueNs: NaN,
    };
    this.heldBack[timer.number] = timer;
    (this.timersOf[owner.index] ??= []).push(timer);
    return timer.number;
  }

  override cancel(timer: number): void {
    this.heldBack[timer]!.dueNs = NaN;
  }

  override arm(timer: number, delayNs: number): void {
    if (!(delayNs >= 0)) this.refuseDelay(timer, delayNs);
    if (this.heldBack[timer]!.delay === 0) throw new Error(this.delays.unknown);
    this.heldBack[timer]!.dueNs = this.nowNs + Math.floor(delayNs);
  }

  /** How far the clock moves as a timer is fired. It only spaces out the timeline of a counterexample. */
  protected waitNs(_delay: number, dueInNs: number): number {
    return dueInNs;
  }
}
