import type { Request } from '../../../machines/index.ts';
import type { ActorState } from '../../kernel/actor.ts';
import type { Machines } from '../../systems/index.ts';
import type { TabledActor } from '../core/tabled-actor.ts';
import { TabledNetwork } from '../core/tabled-network.ts';
import { TupleTable } from '../core/tuple-table.ts';
import { spawnChannelActors, type ChannelActors } from './actors.ts';
import type { ParsedSearch } from './options.ts';
import { DELAYS, type World } from './world.ts';

/**
 * A world that can be put in any state that it has been in. A state's key is the local states of the bus and the
 * adapter, one number for those of all tokens, and one number for each disk's. All of a disk's requests are one and
 * the same handle, so states that differ only in which request is where are one state.
 */
export class TabledWorld extends TabledNetwork implements World {
  readonly channelActors: ChannelActors;
  readonly youngGaps: Int32Array;
  readonly youngFetches: Int32Array;
  private readonly states: TupleTable;
  private readonly tokenStates: TupleTable;
  private readonly diskStates = new TupleTable(6);
  private readonly tokens: readonly TabledActor[];
  private readonly disks: readonly (readonly TabledActor[])[];

  private loaded = -1;

  constructor(machines: Machines, search: ParsedSearch) {
    super(DELAYS);
    this.channelActors = spawnChannelActors(this, machines, search, (disk, client, schedulers) => {
      const request: Request = { isWrite: false, client, scheduler: schedulers[disk]! };
      return () => request;
    });
    this.youngGaps = new Int32Array(search.disks);
    this.youngFetches = new Int32Array(search.disks);
    this.tokens = this.channelActors.channel.tokens as readonly ActorState[] as readonly TabledActor[];
    this.disks = this.channelActors.disks.map((disk) =>
      Object.values(disk).map((actor: number) => this.actors[actor]!),
    );
    this.tokenStates = new TupleTable(this.tokens.length);
    this.states = new TupleTable(3 + search.disks);
  }

  /** The number of the present state. States are numbered in the order they are first saved. */
  save(): number {
    const { states, tokenStates, tokens, disks } = this;
    states.key[0] = this.actors[this.channelActors.bus]!.local;
    states.key[1] = this.actors[this.channelActors.adapter]!.local;
    for (let token = 0; token < tokens.length; token++) tokenStates.key[token] = tokens[token]!.local;
    states.key[2] = tokenStates.intern();
    for (let disk = 0; disk < disks.length; disk++) states.key[3 + disk] = this.saveDisk(disk);
    return states.intern();
  }

  load(state: number): void {
    const { states, tokens, disks } = this;
    this.loaded = state;
    this.actors[this.channelActors.bus]!.local = states.word(state, 0);
    this.actors[this.channelActors.adapter]!.local = states.word(state, 1);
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
