import type { AnyStateMachine } from 'xstate';
import { Address, type ActorState, type Host } from '../../kernel/actor.ts';
import { ENDLESS_EXCHANGE, MAX_EVENTS_IN_EXCHANGE, type Delays, type Network } from './network.ts';
import { TabledActor, type Message } from './tabled-actor.ts';
import { ValueTable } from './tuple-table.ts';

/** Any actors, each as a table. Their whole state is the `local` of each, which a model saves and loads as it sees fit. */
export class TabledNetwork implements Network {
  readonly actors: TabledActor[] = [];
  private readonly messages = new ValueTable<Message>();
  private readonly queue = new Int32Array(MAX_EVENTS_IN_EXCHANGE);
  private readonly delays: Delays;
  private addresses = 0;

  constructor(delays: Delays) {
    this.delays = delays;
  }

  address(name: string, tag?: object): Address {
    // Only XState's own interpreter sends through an address's host.
    return new Address(name, this.addresses++, undefined as unknown as Host, tag);
  }

  spawn<Context>(address: Address, machine: AnyStateMachine, input: unknown): ActorState<Context> {
    const actor = (this.actors[address.index] = new TabledActor(
      machine,
      input as object,
      address,
      this.messages,
      this.delays,
    ));
    return actor as ActorState as ActorState<Context>;
  }

  armed(actor: number): number {
    return this.actors[actor]!.armed;
  }

  fire(actor: number, delay: number): void {
    const { queue, actors } = this;
    queue[0] = actors[actor]!.timerMessage(delay);
    for (let next = 0, end = 1; next < end; next++) {
      const message = queue[next]!;
      for (const sent of actors[this.messages.values[message]!.to]!.receive(message)) queue[end++] = sent;
      if (end > queue.length) throw new Error(ENDLESS_EXCHANGE);
    }
  }
}
