import type { Request } from '../../../machines/index.ts';
import { userError } from '../../script/error-location.ts';
import { isStepping } from '../core/actor-stepper.ts';
import type { NetworkRules } from '../core/network.ts';
import { StateStore } from '../core/state-store.ts';
import { MAX_CHILDREN, TabledNetwork } from '../core/tabled-network.ts';
import type { ChannelUnderTest } from './channel-model.ts';
import { deadlineOf, GuardedRequest, movedUp, setCode, withDeadline } from './requests.ts';
import { ownWords, wordsOfDisk, World } from './world.ts';

/** With the shipped charts and no more outstanding than this, a disk has a few thousand states. */
const NARROW_OUTSTANDING = 4;

function createNetwork(underTest: ChannelUnderTest, rules: NetworkRules): [TabledNetwork, Int32Array] {
  const { search, tellsRequestsApart } = underTest;
  const actors = 4 + search.tokens + 4 * search.disks + (tellsRequestsApart ? MAX_CHILDREN : 0);
  const network = new TabledNetwork(rules, ownWords(underTest) + actors, search.maxStates === undefined);
  return [network, network.allocate(ownWords(underTest))];
}

/** A world that can be put in any state that it has been in. A request is one object for each code. */
export class TabledWorld extends World<TabledNetwork> {
  readonly store: StateStore;
  private readonly requests = new Map<number, Request>();
  private readonly substitutions = new Map<string, number>();
  private unchosen: number | undefined = undefined;

  constructor(underTest: ChannelUnderTest) {
    super(underTest, (rules) => createNetwork(underTest, rules));
    const { search, tellsRequestsApart } = underTest;
    const isNarrow =
      !tellsRequestsApart && search.maxOutstanding <= NARROW_OUTSTANDING && search.arbitration === 'priority';
    const disks = this.channel.disks.map(({ scheduler, controller, mechanism }, disk) => {
      const first = this.diskWords[disk]!.byteOffset / Int32Array.BYTES_PER_ELEMENT;
      const own = Array.from({ length: wordsOfDisk(underTest) }, (_, word) => first + word);
      return {
        indices: [...[this.clients[disk]!, scheduler, controller, mechanism].map(({ index }) => index), ...own],
        isNarrow,
      };
    });
    // The bus and the tokens are the rest.
    const hasFewOthers = isNarrow && search.disks <= 5 && search.tokens <= 2;
    this.store = new StateStore(
      this.network.words,
      [{ indices: [this.channel.adapter.index] }, ...disks],
      hasFewOthers,
    );
  }

  takeUnchosen(): number | undefined {
    const { unchosen } = this;
    this.unchosen = undefined;
    return unchosen;
  }

  choose(code: number): void {
    const chosen = withDeadline(code, this.choices.pick(this.underTest.search.deadlines.length));
    this.readsDeadlines = true;
    this.substitute(`to ${chosen}`, (each) => (each === code ? chosen : each));
  }

  protected requestFor(code: number): Request {
    let request = this.requests.get(code);
    if (request === undefined) {
      request = new GuardedRequest(
        code,
        this.peersOf(code),
        () => this.deadlineNsOf(code),
        this.underTest.knowsDiskIndex,
      );
      this.requests.set(code, request);
      setCode(request, code);
    }
    return request;
  }

  protected moveUp(vacated: readonly number[]): void {
    this.substitute(vacated.join(), (code) => movedUp(code, vacated));
  }

  /** A step that reads an unchosen deadline is thrown away, and taken again with each choice. */
  private deadlineNsOf(code: number): number {
    if (deadlineOf(code) >= 0) return this.underTest.search.deadlines[deadlineOf(code)]!;
    if (!isStepping())
      throw userError(
        'a property reads the deadline of a request before any chart has, so it is not chosen yet',
        new Error(),
      );
    this.unchosen ??= code;
    return Infinity;
  }

  private substitute(name: string, codeAfter: (code: number) => number): void {
    const { substitutions } = this;
    if (!substitutions.has(name)) substitutions.set(name, substitutions.size);
    const replace = (value: object): object | undefined => {
      const code = this.codeOf(value);
      return code === undefined ? undefined : this.requestFor(codeAfter(code));
    };
    this.network.substitute({ id: substitutions.get(name)!, replace });
  }
}
