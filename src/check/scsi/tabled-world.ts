import type { AnyStateMachine } from 'xstate';
import type { Request } from '../../../machines/index.ts';
import { Address, type ActorState, type Host } from '../../kernel/actor.ts';
import type { ActorHost, Machines } from '../../runtime/channel.ts';
import { TabledActor, type Message } from '../core/tabled-actor.ts';
import { TupleTable, ValueTable } from '../core/tuple-table.ts';
import { spawnModel, type Model } from './model.ts';
import type { Search } from './options.ts';
import type { World } from './world.ts';

/** The shipped charts need under twenty after any one timer. */
const MAX_MESSAGES_IN_EXCHANGE = 10_000;

/**
 * A world that can be put in any state that it has been in. A state's key is the local states of the bus and the
 * adapter, one number for those of all tokens, and one number for each disk's. All of a disk's requests are one and
 * the same handle, so states that differ only in which request is where are one state.
 */
export class TabledWorld implements World, ActorHost {
  readonly model: Model;
  readonly youngGaps: Int32Array;
  readonly youngFetches: Int32Array;
  private readonly actors: TabledActor[] = [];
  private readonly messages = new ValueTable<Message>();
  private readonly queue = new Int32Array(MAX_MESSAGES_IN_EXCHANGE);
  private readonly states: TupleTable;
  private readonly tokenStates: TupleTable;
  private readonly diskStates = new TupleTable(6);
  private readonly tokens: readonly TabledActor[];
  private readonly disks: readonly (readonly TabledActor[])[];
  private addresses = 0;
  private loaded = -1;

  constructor(machines: Machines, search: Search) {
    this.model = spawnModel(this, machines, search, (disk, client, schedulers) => {
      const request: Request = { isWrite: false, client, scheduler: schedulers[disk]! };
      return () => request;
    });
    this.youngGaps = new Int32Array(search.disks);
    this.youngFetches = new Int32Array(search.disks);
    this.tokens = this.model.channel.tokens as readonly ActorState[] as readonly TabledActor[];
    this.disks = this.model.disks.map((disk) => Object.values(disk).map((actor: number) => this.actors[actor]!));
    this.tokenStates = new TupleTable(this.tokens.length);
    this.states = new TupleTable(3 + search.disks);
  }

  address(name: string): Address {
    // Only XState's own interpreter sends through an address's host.
    return new Address(name, this.addresses++, undefined as unknown as Host);
  }

  spawn<Context>(address: Address, machine: AnyStateMachine, input: unknown): ActorState<Context> {
    const actor = (this.actors[address.index] = new TabledActor(machine, input as object, address, this.messages));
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
      if (end > queue.length) throw new Error('the machines send to one another without end');
    }
  }

  /** The number of the present state. States are numbered in the order they are first saved. */
  save(): number {
    const { states, tokenStates, tokens, disks } = this;
    states.key[0] = this.actors[this.model.bus]!.local;
    states.key[1] = this.actors[this.model.adapter]!.local;
    for (let token = 0; token < tokens.length; token++) tokenStates.key[token] = tokens[token]!.local;
    states.key[2] = tokenStates.intern();
    for (let disk = 0; disk < disks.length; disk++) states.key[3 + disk] = this.saveDisk(disk);
    return states.intern();
  }

  load(state: number): void {
    const { states, tokens, disks } = this;
    this.loaded = state;
    this.actors[this.model.bus]!.local = states.word(state, 0);
    this.actors[this.model.adapter]!.local = states.word(state, 1);
    for (let token = 0; token < tokens.length; token++)
      tokens[token]!.local = this.tokenStates.word(states.word(state, 2), token);
    for (let disk = 0; disk < disks.length; disk++) {
      const saved = states.word(state, 3 + disk);
      const actors = disks[disk]!;
      for (let role = 0; role < 4; role++) actors[role]!.local = this.diskStates.word(saved, role);
      this.youngGaps[disk] = this.diskStates.word(saved, 4);
      this.youngFetches[disk] = this.diskStates.word(saved, 5);
    }
  }

  private saveDisk(disk: number): number {
    const { diskStates } = this;
    const { key } = diskStates;
    const actors = this.disks[disk]!;
    for (let role = 0; role < 4; role++) key[role] = actors[role]!.local;
    key[4] = this.youngGaps[disk]!;
    key[5] = this.youngFetches[disk]!;
    if (this.loaded < 0) return diskStates.intern();
    // A step leaves most disks as they were.
    const before = this.states.word(this.loaded, 3 + disk);
    for (let word = 0; word < key.length; word++)
      if (diskStates.word(before, word) !== key[word]) return diskStates.intern();
    return before;
  }
}
