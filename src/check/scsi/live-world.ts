import type { EventObject } from 'xstate';
import type { Address } from '../../kernel/actor.ts';
import { engines, type EngineName } from '../../kernel/engines.ts';
import { eventType } from '../../kernel/event-type.ts';
import { Kernel } from '../../kernel/kernel.ts';
import { inlineDrive } from '../../model/drives/inline.ts';
import { Storage } from '../../model/io/request.ts';
import type { Machines } from '../../runtime/channel.ts';
import { describeChannel, spawnModel, type Model } from './model.ts';
import type { Search } from './options.ts';
import { DELAY, delayBit, requireRule, type World } from './world.ts';

const BLOCK_BYTES = 128 * 1024;

/** How far an arrival, a fetch or a gap moves the clock when time may pass. It only spaces out a timeline. */
const PAUSE_NS = 500_000;
const PAUSING_DELAYS = DELAY.interarrivalTime | DELAY.mediaTime | DELAY.readGap;

const MAX_EVENTS_IN_EXCHANGE = 10_000;

interface Timer {
  readonly number: number;
  readonly delay: number;
  /** When it would run out by the clock; NaN while it is not armed. */
  dueNs: number;
}

/** The simulator's own kernel, on either engine and with requests that differ, but its timers fire only when chosen. */
export class LiveWorld extends Kernel implements World {
  readonly model: Model;
  readonly youngGaps: Int32Array;
  readonly youngFetches: Int32Array;
  private readonly heldBack: Timer[] = [];
  private readonly timersOf: (Timer[] | undefined)[] = [];

  constructor(engine: EngineName, machines: Machines, search: Search) {
    super(engines[engine]);
    let storage: Storage | undefined;
    this.model = spawnModel(this, machines, search, (diskIndex, client, schedulers) => {
      const shared = (storage ??= new Storage(this, inlineDrive({ kind: 'fixed', service: 0 }), schedulers));
      return () =>
        shared.request({
          client,
          diskIndex,
          sector: 0,
          bytes: BLOCK_BYTES,
          isWrite: false,
          deadlineNs: Infinity,
          block: -1,
        });
    });
    this.youngGaps = new Int32Array(search.disks);
    this.youngFetches = new Int32Array(search.disks);
  }

  /** Equal for two moments exactly if the exhaustive search would count them as one state. */
  describe(): string {
    return [describeChannel(this.model.channel), this.youngGaps, this.youngFetches].join(' ');
  }

  armed(actor: number): number {
    let delays = 0;
    for (const { delay, dueNs } of this.timersOf[actor] ?? []) if (dueNs >= 0) delays |= delay;
    return delays;
  }

  fire(actor: number, delay: number): void {
    const timer = this.timersOf[actor]?.find((candidate) => candidate.delay === delay && candidate.dueNs >= 0);
    if (timer === undefined) throw new Error('the actor is not waiting on that delay');
    const mayPause = (this.armed(this.model.bus) & ~DELAY.dataTime) === 0;
    const waitNs = delay & PAUSING_DELAYS ? (mayPause ? PAUSE_NS : 0) : Math.max(0, timer.dueNs - this.nowNs);
    timer.dueNs = NaN;
    super.arm(timer.number, waitNs);
    if (this.run(this.nowNs + waitNs, MAX_EVENTS_IN_EXCHANGE) === MAX_EVENTS_IN_EXCHANGE) {
      throw new Error('the machines send to one another without end');
    }
  }

  override createTimer(owner: Address, event: EventObject): number {
    const timer = { number: super.createTimer(owner, event), delay: delayBit(eventType(event.type).delay), dueNs: NaN };
    this.heldBack[timer.number] = timer;
    (this.timersOf[owner.index] ??= []).push(timer);
    return timer.number;
  }

  override cancel(timer: number): void {
    this.heldBack[timer]!.dueNs = NaN;
  }

  override arm(timer: number, delayNs: number): void {
    if (!(delayNs >= 0)) this.refuseDelay(timer, delayNs);
    requireRule(this.heldBack[timer]!.delay);
    this.heldBack[timer]!.dueNs = this.nowNs + Math.floor(delayNs);
  }
}
