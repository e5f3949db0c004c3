import type { AdapterContext } from '../../../machines/index.ts';
import type { Channel } from '../../runtime/channel.ts';
import { IntList } from '../core/int-list.ts';
import { RULE_BITS } from '../core/tabled-actor.ts';
import type { TabledNetwork } from '../core/tabled-network.ts';
import { TupleTable } from '../core/tuple-table.ts';

/** The shipped adapter treats its tokens alike, so of the states that differ only in which token is where, one is enough. */
export class TokenFolding {
  private readonly network: TabledNetwork;
  private readonly channel: Channel;
  /** The words of the adapter and of its tokens. Between two exchanges those of the tokens follow from the adapter's. */
  private readonly indices: readonly number[];
  private readonly classes = new TupleTable(7);
  /** By the adapter's local state, its class plus one, or 0 if that is not known yet. */
  private readonly classOf = new IntList();
  /** By class, the words of its first member. */
  private readonly firsts = new IntList();

  constructor(network: TabledNetwork, channel: Channel) {
    this.network = network;
    this.channel = channel;
    this.indices = [channel.adapter, ...channel.tokens].map(({ index }) => index);
  }

  /** Puts the adapter and the tokens in the first state of their class. */
  fold(): void {
    const { classOf, firsts, indices } = this;
    const { words } = this.network;
    const local = words[indices[0]!]! >> RULE_BITS;
    while (classOf.length <= local) classOf.push(0);
    const first = ((classOf.items[local] ||= this.classify() + 1) - 1) * indices.length;
    if (first === firsts.length) for (const index of indices) firsts.push(words[index]!);
    for (let word = 0; word < indices.length; word++) words[indices[word]!] = firsts.items[first + word]!;
  }

  private classify(): number {
    const { value, context } = this.channel.state.adapter;
    const { commands, statuses, pfUndone, pfDone, accessRights, heldTokens }: AdapterContext = context;
    const parts = [value, commands, statuses, pfUndone, pfDone, accessRights, heldTokens.map(({ disk }) => disk)];
    parts.forEach((part, word) => (this.classes.key[word] = this.network.values.numberOf(part)));
    return this.classes.intern();
  }
}
