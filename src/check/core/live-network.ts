import type { AnyStateMachine, EventObject } from 'xstate';
import { activePaths, type ActorState, type Address } from '../../kernel/actor.ts';
import { CompiledRunner } from '../../kernel/compiled/engine.ts';
import { engines, type EngineName } from '../../kernel/engines.ts';
import type { EventType } from '../../kernel/event-type.ts';
import { Kernel } from '../../kernel/kernel.ts';
import { inOrder, joined, LocalWriter, type Timer } from './local-state.ts';
import {
  ENDLESS_EXCHANGE,
  firstFreeTimer,
  MAX_EVENTS_IN_EXCHANGE,
  TIMERS_PER_ACTOR,
  type Network,
  type NetworkRules,
} from './network.ts';

interface HeldTimer extends Timer {
  readonly number: number;
  /** When it would run out by the clock, and how many events had been delivered when it was armed. */
  readonly dueNs: number;
  readonly armedAt: number;
}

interface Held {
  readonly writer: LocalWriter;
  /** In the order of `inOrder`. */
  timers: readonly HeldTimer[];
  ruled: number;
  rule: number;
}

/** Any actors on the simulator's own kernel, on either engine, but with timers that run out only when chosen. */
export class LiveNetwork extends Kernel implements Network {
  private readonly rules: NetworkRules;
  private readonly held = new Map<Address, Held>();
  /** How far the clock moves as a timer is fired. It only spaces out the timeline of a counterexample. */
  waitNs = (_rule: number, dueInNs: number): number => dueInNs;

  constructor(engine: EngineName, rules: NetworkRules) {
    super(engines[engine]);
    this.rules = rules;
  }

  override spawn<Context>(address: Address, machine: AnyStateMachine, input: unknown): ActorState<Context> {
    this.hold(address, new LocalWriter(address, machine, this.rules, input));
    return super.spawn(address, machine, input);
  }

  override createChild(parent: Address, id: string, machine: AnyStateMachine): Address {
    const address = super.createChild(parent, id, machine);
    this.hold(address, new LocalWriter(address, machine, this.rules, undefined, this.held.get(parent)!.writer));
    return address;
  }

  rule(actor: number): number {
    return this.held.get(this.addressAt(actor))!.rule;
  }

  fire(actor: number): void {
    const { timers, ruled, rule } = this.held.get(this.addressAt(actor))!;
    this.release(timers[ruled]!, rule);
  }

  freeTimers(): readonly number[] {
    return [...this.held].flatMap(([address, { timers, ruled }]) =>
      timers.flatMap((_, position) => (position === ruled ? [] : firstFreeTimer(this.rules, address) + position)),
    );
  }

  fireFree(timer: number): void {
    const position = timer % TIMERS_PER_ACTOR;
    const [, { timers }] = [...this.held].find(
      ([address]) => firstFreeTimer(this.rules, address) === timer - position,
    )!;
    this.release(timers[position]!, 0);
  }

  /** The rules of the timers that have been armed ever since this many events had been delivered; 0 for a free one. */
  rulesArmedSince(events: number): number[] {
    return [...this.held.values()].flatMap(({ timers, ruled, rule }) =>
      timers.flatMap(({ armedAt }, position) => (armedAt > events ? [] : position === ruled ? rule : 0)),
    );
  }

  send(events: readonly (readonly [Address, EventObject])[]): void {
    for (const [to, event] of events) this.inject(to, to, event);
    this.exchange(0);
  }

  setVariant(): void {}

  forEachSymbol(visit: (code: number) => void): void {
    for (const [address, { writer }] of this.held) {
      writer.codes = [];
      this.textOf(address);
      writer.codes.forEach(visit);
    }
  }

  describe(): string {
    return [...this.held.keys()]
      .flatMap((address) => this.textOf(address) ?? [])
      .sort()
      .join('\n\n');
  }

  override post(to: Address, event: EventObject, type: EventType): void {
    this.learn(event, to);
    super.post(to, event, type);
  }

  override note(notice: EventObject): void {
    this.learn(notice);
    super.note(notice);
  }

  override log(): void {}

  override arm(number: number, delayNs: number): void {
    if (!(delayNs >= 0)) this.refuseDelay(number, delayNs);
    if (delayNs === Infinity) return;
    const { to, event, isDelayed, from } = this.timers[number]!;
    const timer = {
      number,
      to,
      event,
      isDelayed,
      id: undefined,
      dueNs: this.nowNs + Math.floor(delayNs),
      armedAt: this.events,
    };
    this.change(from, (timers) => [...timers, timer]);
  }

  override cancel(number: number): void {
    this.change(this.timers[number]!.from, (timers) => timers.filter((timer) => timer.number !== number));
  }

  private hold(address: Address, writer: LocalWriter): void {
    this.held.set(address, { writer, timers: [], ruled: -1, rule: 0 });
  }

  private change(actor: number, update: (timers: readonly HeldTimer[]) => HeldTimer[]): void {
    const held = this.held.get(this.addressAt(actor))!;
    held.timers = inOrder(update(held.timers));
    [held.ruled, held.rule] = held.writer.ruledAmong(held.timers);
  }

  private learn(event: EventObject, to?: Address): void {
    const { symbols } = this.rules;
    const fact = symbols?.factOf(event, to);
    if (fact !== undefined) symbols!.learn(fact);
  }

  private release({ number, dueNs }: HeldTimer, rule: number): void {
    const waitNs = this.waitNs(rule, Math.max(0, dueNs - this.nowNs));
    this.cancel(number);
    super.arm(number, waitNs);
    this.exchange(waitNs);
  }

  private exchange(waitNs: number): void {
    if (this.run(this.nowNs + waitNs, MAX_EVENTS_IN_EXCHANGE) === MAX_EVENTS_IN_EXCHANGE)
      throw new Error(ENDLESS_EXCHANGE);
  }

  private textOf(address: Address): string | undefined {
    const { writer, timers } = this.held.get(address)!;
    const runner = address.runner!;
    if (address.parent && !runner.isRunning) return undefined;
    const states =
      runner instanceof CompiledRunner
        ? writer.statesOf(runner.configuration!)
        : activePaths(runner.value).sort().join();
    const named = timers.map((timer) => ({
      ...timer,
      id: timer.isDelayed ? this.delayed.idOf(address, timer.number) : undefined,
    }));
    const parts = writer.partsOf({ context: runner.context as object, children: runner.children, timers: named });
    return `${address.name} ${states}\n${joined(parts)}`;
  }
}
