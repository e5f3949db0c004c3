import type { AnyStateMachine, EventObject } from 'xstate';
import { BACKGROUND_CLIENT } from '../../../machines/clients/background-client.ts';
import type { BusTiming, Peer, Request, RequestQueue, Turns } from '../../../machines/index.ts';
import { diskIds } from '../../../machines/scsi/ids.ts';
import type { Address } from '../../kernel/actor.ts';
import { addressOf, peer, spawnAs } from '../../model/actors/actors.ts';
import { timesOf } from '../../model/server/channel-times.ts';
import { spawnChannel, type Channel, type DiskSpec } from '../../runtime/channel.ts';
import { ALL_CHARTS } from '../../systems/index.ts';
import { Choices } from '../core/choices.ts';
import { UNKNOWN_DELAY } from '../core/clocks.ts';
import type { Network, NetworkRules, Symbols } from '../core/network.ts';
import { StatefulPort } from '../core/values.ts';
import { isSliced, SLICES_PER_TRANSFER, type ChannelUnderTest } from './channel-model.ts';
import { ACCOUNT_WORDS, Accounts, codeOf, diskOf } from './requests.ts';
import { ruleOf } from './timers.ts';

/** IO_Q, in order of arrival: which request a policy picks is nothing to the protocol. */
class ArrivalQueue extends StatefulPort implements RequestQueue {
  readonly contents: Request[];

  constructor(contents: readonly unknown[] = []) {
    super();
    this.contents = [...contents] as Request[];
  }

  get size(): number {
    return this.contents.length;
  }

  add(request: Request): void {
    this.contents.push(request);
  }

  next(): Request {
    const request = this.contents.shift();
    if (request === undefined) throw new RangeError('a request is taken from an empty IO_Q');
    return request;
  }

  with(contents: readonly unknown[]): ArrivalQueue {
    return new ArrivalQueue(contents);
  }

  toJSON(): { queued: number } {
    return { queued: this.size };
  }
}

// The state that is in no machine. A disk has the READ gaps and the fetches that began since time last passed, and so cannot
// end yet, and then its accounts. A channel under `tdm` has the disk whose slot it is, and whether that slot is as young.
export const YOUNG_GAPS = 0;
export const YOUNG_FETCHES = 1;
/** The commands and statuses that have ended since the first young gap began, if they are counted. */
export const GAP_AGE = 2;
const DISK_WORDS = 3;
export const SLOT = 0;
export const YOUNG_SLOT = 1;
const CHANNEL_WORDS = 2;

const SHIPPED = new Set<unknown>(Object.values(ALL_CHARTS));
const SHIPPED_CONFIGS = new Set(Object.values(ALL_CHARTS).map((chart: AnyStateMachine) => chart.config));

export const wordsOfDisk = ({ tellsRequestsApart }: ChannelUnderTest): number =>
  DISK_WORDS + (tellsRequestsApart ? ACCOUNT_WORDS : 0);
export const ownWords = (underTest: ChannelUnderTest): number =>
  CHANNEL_WORDS + underTest.search.disks * wordsOfDisk(underTest);

/** One channel of the simulator's own machines with no clock, and one endless client for each disk. */
export abstract class World<Net extends Network = Network> implements Symbols {
  readonly underTest: ChannelUnderTest;
  readonly network: Net;
  readonly channel: Channel;
  readonly clients: readonly Address[];
  readonly choices = new Choices();
  readonly channelWords: Int32Array;
  readonly diskWords: readonly Int32Array[];
  readonly accounts: Accounts | undefined;
  /** A chart has read a deadline. */
  readsDeadlines = false;

  private arriving = 0;

  /** `create` gives the network, and the words that `ownWords` counts. */
  constructor(underTest: ChannelUnderTest, create: (rules: NetworkRules) => [Net, Int32Array]) {
    const [network, words] = create({
      ruleOf,
      isTrusted: (machine) => SHIPPED.has(machine),
      hasTrustedStates: ({ config }) => SHIPPED_CONFIGS.has(config),
      symbols: this,
      actorNumbers: underTest.actorNumbers,
    });
    const ids = diskIds(underTest.search.disks);
    const each = wordsOfDisk(underTest);
    this.underTest = underTest;
    this.network = network;
    this.channelWords = words.subarray(0, CHANNEL_WORDS);
    this.diskWords = ids.map((_, disk) =>
      words.subarray(CHANNEL_WORDS + disk * each, CHANNEL_WORDS + (disk + 1) * each),
    );
    this.accounts = underTest.tellsRequestsApart
      ? new Accounts(
          this.diskWords.map((own) => own.subarray(DISK_WORDS)),
          ids,
        )
      : undefined;
    this.channel = this.spawnChannel(ids);
    this.clients = ids.map((id) => {
      const client = addressOf(network, { role: BACKGROUND_CLIENT }, [id]);
      const arrivals = { hasMore: () => true, nextGapNs: () => 0, nextRequest: () => this.requestFor(this.arriving) };
      spawnAs(network, client, underTest.machines.backgroundClient, { arrivals });
      return client;
    });
    network.send([]);
  }

  arrive(disk: number, asWrite: boolean): void {
    const { index } = this.clients[disk]!;
    this.arriving = this.accounts?.open(disk, asWrite) ?? disk;
    if (this.accounts) this.network.setVariant(index, this.arriving);
    this.network.fire(index);
  }

  /** After each move: younger requests move up into the places of those that are gone. */
  closeAccounts(): void {
    const { accounts, network } = this;
    if (accounts?.close((visit) => network.forEachSymbol(visit))) this.moveUp(accounts.vacated);
  }

  describe(): string {
    return `${this.network.describe()}\n\n${[this.channelWords, ...this.diskWords].join(' ')}`;
  }

  codeOf(value: object): number | undefined {
    return codeOf(value);
  }

  factOf(event: EventObject & { request?: object }, to?: Address): number | undefined {
    const code = this.accounts && this.codeOf(event.request!);
    return code === undefined ? undefined : Accounts.factOf(code, event, to, this.clients[diskOf(code)]);
  }

  learn(fact: number): void {
    this.accounts!.learn(fact);
  }

  abstract takeUnchosen(): number | undefined;
  abstract choose(code: number): void;
  protected abstract requestFor(code: number): Request;
  protected abstract moveUp(vacated: readonly number[]): void;

  /** The client and the scheduler of a request. */
  protected peersOf(code: number): [client: Peer, scheduler: Peer] {
    return [peer(this.clients[diskOf(code)]!), peer(this.channel.disks[diskOf(code)]!.scheduler)];
  }

  private spawnChannel(ids: readonly number[]): Channel {
    const { network, underTest } = this;
    const { search, machines, protocol, times } = underTest;
    const { access, tokens, maxOutstanding, segments, holdCommands: waitsForSegments } = search;
    const { timing: real, hostLatencyNs, readGapNs } = timesOf(times.channels);
    const [readNs, writeNs] = [times.readBytes, times.writeBytes].map((bytes) =>
      isSliced(search) ? SLICES_PER_TRANSFER * times.channels.slice : real.dataNs({ bytes } as unknown as Request),
    ) as [number, number];
    const timing: BusTiming = { ...real, dataNs: (request) => (request.isWrite ? writeNs : readNs) };
    const fetchNs = Math.min(times.fetchNs, UNKNOWN_DELAY);
    // As a wait of its own, any one part of a fetch may take all its time.
    const positioningNs = search.without.includes('atomic-phases') ? fetchNs : 0;
    const diskOfId = (id: number): DiskSpec => ({
      id,
      maxOutstanding,
      segments,
      waitsForSegments,
      readGapNs,
      spawnScheduler: (address, wiring) =>
        spawnAs(network, address, machines.scheduler, { ...wiring, ioQueue: new ArrivalQueue() }),
      createMechanics: () => ({
        begin: () => undefined,
        seekNs: positioningNs,
        rotationNs: positioningNs,
        mediaNs: fetchNs,
        retryNs: 0,
      }),
    });
    return spawnChannel(network, machines, {
      channel: 0,
      disks: ids.map(diskOfId),
      access: protocol?.name ?? access,
      protocol,
      tokens,
      quota: search.quota,
      timing,
      hostLatencyNs,
      turns: this.turnsFor(ids),
      ...(search.hostPriority === 'lowest' && { isHostLast: true }),
    });
  }

  private turnsFor(ids: readonly number[]): Turns | undefined {
    const { arbitration: scheme } = this.underTest.search;
    const sliceNs = this.underTest.times.channels.slice;
    if (scheme !== 'tdm') return scheme === 'priority' ? undefined : { scheme, sliceNs };
    const owner = (): number => ids[this.channelWords[SLOT]!]!;
    return { scheme, owner, leftNs: (disk) => (disk === owner() ? sliceNs : 0), untilNs: () => sliceNs };
  }
}
