import type { AnyStateMachine, EventObject } from 'xstate';
import { grouped } from '../common/printable.ts';
import { addressIn, type Address, type Child, type Host } from './actor.ts';

/** A child is started and stopped by these two events, so both take their turn among the sends. */
export const INIT = 'xstate.init';
export const STOP = 'xstate.stop';
export const DONE_PREFIX = 'xstate.done.actor.';

/** Each id keeps its address for the whole run. */
const MAX_CHILD_IDS = 10_000;

const byId = (a: Child, b: Child): number => (a.address.id < b.address.id ? -1 : 1);

function refersTo(value: unknown, address: Address, seen: Set<unknown>): boolean {
  if (typeof value !== 'object' || value === null || seen.has(value)) return false;
  if (addressIn(value) !== undefined) return addressIn(value) === address;
  seen.add(value);
  // A getter is left alone, because the model checker takes a call of one for a read by the chart.
  const parts =
    value instanceof Map || value instanceof Set
      ? [...value]
      : Object.values(Object.getOwnPropertyDescriptors(value)).map((property): unknown => property.value);
  return parts.some((part) => refersTo(part, address, seen));
}

/** The children of one actor, and those that its present step starts and stops. */
export class Children {
  /** Between two steps, in order of id. It is replaced and never changed, so the model checker can keep it. */
  table: readonly Child[] = [];
  private readonly self: Address;
  private readonly host: Host;
  private readonly addresses = new Map<string, { readonly address: Address; readonly config: object }>();
  private readonly starting = new Map<Child, EventObject>();
  private readonly stopping = new Set<Child>();

  constructor(self: Address, host: Host) {
    this.self = self;
    this.host = host;
  }

  addressFor(id: string, machine: AnyStateMachine): Address {
    let known = this.addresses.get(id);
    if (known === undefined) {
      if (this.addresses.size === MAX_CHILD_IDS)
        throw new Error(
          `it has used over ${grouped(MAX_CHILD_IDS)} ids for children. Use an id again once its child has ended, or give none`,
        );
      known = { address: this.host.createChild(this.self, id, machine), config: machine.config };
      this.addresses.set(id, known);
    }
    if (known.config !== machine.config)
      throw new Error(
        `it gives the id "${id}" to two different machines. Give each its own id, and create each machine once`,
      );
    return known.address;
  }

  /** `init` is the event that will start the child. */
  start(id: string | undefined, machine: AnyStateMachine, init: EventObject): Child {
    const address = this.addressFor(id ?? this.freeId(machine), machine);
    const child = { address, isAnonymous: id === undefined, hasEnded: false };
    this.table = [...this.table, child];
    this.starting.set(child, init);
    return child;
  }

  stop(child: Child | undefined): void {
    if (child?.hasEnded === false && this.table.includes(child)) this.stopping.add(child);
  }

  stopAll(): void {
    for (const child of this.table) this.stop(child);
  }

  /** The child of this id, unless it has been stopped. */
  find(id: string): Child | undefined {
    const child = this.table.findLast(({ address }) => address.id === id);
    return child?.hasEnded === false && !this.stopping.has(child) ? child : undefined;
  }

  /** Whether the child was there before this step, and has not been stopped in it. */
  isEstablished(child: Child | undefined): boolean {
    return (
      child?.hasEnded === false && this.table.includes(child) && !this.starting.has(child) && !this.stopping.has(child)
    );
  }

  wasStartedInStep(id: string): boolean {
    return [...this.starting.keys()].some(({ address }) => address.id === id);
  }

  /** Gives the events that stop and start children to `send`. A child that the step both started and stopped never runs. */
  endStep(event: EventObject, context: unknown, send: (to: Address, event: EventObject) => void): void {
    const { table, starting, stopping } = this;
    if (table.length === 0) return;
    for (const child of table) if (stopping.has(child) && !starting.has(child)) send(child.address, { type: STOP });
    for (const [child, init] of starting) if (!stopping.has(child)) send(child.address, init);
    const kept = table.flatMap((child, index) => {
      const { address, isAnonymous } = child;
      const isReplaced = table.findLastIndex((other) => other.address === address) > index;
      if (!isAnonymous) return stopping.has(child) || isReplaced ? [] : [child];
      if (!child.hasEnded && !stopping.has(child) && event.type !== DONE_PREFIX + address.id) return [child];
      return refersTo(context, address, new Set()) ? [{ ...child, hasEnded: true }] : [];
    });
    this.table = kept.sort(byId);
    this.forgetStep();
  }

  forgetStep(): void {
    this.starting.clear();
    this.stopping.clear();
  }

  private freeId(machine: AnyStateMachine): string {
    for (let number = 1; ; number++) {
      const id = `${machine.id}#${number}`;
      const isForOther = (this.addresses.get(id)?.config ?? machine.config) !== machine.config;
      if (!isForOther && !this.table.some(({ address }) => address.id === id)) return id;
    }
  }
}
