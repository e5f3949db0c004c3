import type { Request } from '../../../machines/index.ts';
import type { EngineName } from '../../kernel/engines.ts';
import { inlineDrive } from '../../model/drives/inline.ts';
import { Storage } from '../../model/io/storage.ts';
import { RAW_DISKS } from '../../model/layout/layout.ts';
import { LiveNetwork } from '../core/live-network.ts';
import type { ChannelUnderTest } from './channel-model.ts';
import { deadlineOf, diskOf, GuardedRequest, isWrite, movedUp, placeOf, setCode, withDeadline } from './requests.ts';
import { TIMER } from './timers.ts';
import { ownWords, World } from './world.ts';

/** How far an arrival, a fetch, a gap or a free timer moves the clock when time may pass. It only spaces out a timeline. */
const PAUSE_NS = 500_000;
const PAUSING: readonly number[] = [TIMER.arrival, TIMER.media, TIMER.gap, TIMER.free];

/** The channel on the simulator's own kernel, with an object for each request. */
export class LiveWorld extends World<LiveNetwork> {
  /** By order of arrival, the deadlines that have been chosen. */
  readonly deadlinesNs: (number | undefined)[] = [];
  /** Told of each deadline as it is chosen. */
  onDeadline: ((disk: number, deadlineNs: number) => void) | undefined = undefined;
  private storage: Storage | undefined = undefined;
  private held: Request[] = [];
  private readonly known: readonly (number | undefined)[] | undefined;

  /** With the deadlines of an earlier run of the same moves, the requests are whole operations, as a trace needs them. */
  constructor(underTest: ChannelUnderTest, engine: EngineName, known?: readonly (number | undefined)[]) {
    super(underTest, (rules) => [new LiveNetwork(engine, rules), new Int32Array(ownWords(underTest))]);
    this.known = known;
    this.network.waitNs = (rule, dueInNs): number => {
      const phase = this.network.rule(this.channel.bus.index);
      if (rule === TIMER.positioning) return 0;
      return PAUSING.includes(rule) ? (phase === 0 || phase === TIMER.data ? PAUSE_NS : 0) : dueInNs;
    };
  }

  takeUnchosen(): undefined {}

  choose(): void {}

  protected requestFor(code: number): Request {
    const serial = this.deadlinesNs.push(undefined) - 1;
    const request: Request = this.known
      ? this.operationFor(code, this.known[serial] ?? Infinity)
      : new GuardedRequest(
          code,
          this.peersOf(code),
          () => (this.deadlinesNs[serial] ??= this.chooseDeadline(request)),
          this.underTest.knowsDiskIndex,
        );
    setCode(request, code);
    if (this.accounts) this.held.push(request);
    return request;
  }

  protected moveUp(vacated: readonly number[]): void {
    const isGone = (code: number): boolean => ((vacated[diskOf(code)]! >> placeOf(code)) & 1) === 1;
    this.held = this.held.filter((request) => !isGone(this.codeOf(request)!));
    for (const request of this.held) setCode(request, movedUp(this.codeOf(request)!, vacated));
  }

  private chooseDeadline(request: Request): number {
    const { deadlines } = this.underTest.search;
    const code = withDeadline(this.codeOf(request)!, this.choices.pick(deadlines.length));
    setCode(request, code);
    this.readsDeadlines = true;
    this.onDeadline?.(diskOf(code), deadlines[deadlineOf(code)]!);
    return deadlines[deadlineOf(code)]!;
  }

  private operationFor(code: number, deadlineNs: number): Request {
    const { search, times } = this.underTest;
    const { maxOutstanding, segments } = search;
    const drive = inlineDrive({ kind: 'fixed', service: 0 });
    const setup = {
      key: 'disks',
      name: 'fixed',
      drive,
      transfer: undefined,
      startCylinder: 0,
      maxOutstanding,
      segments,
    };
    const storage = (this.storage ??= new Storage(
      this.network,
      this.channel.disks.map(({ id }, index) => ({ ...setup, index, channel: 0, id })),
      this.channel.disks.map((_, disk) => this.peersOf(disk)[1]),
    ));
    const bytes = isWrite(code) ? times.writeBytes : times.readBytes;
    const place = { layout: RAW_DISKS, file: storage.disks[diskOf(code)]!, offset: 0 };
    return storage.submit({
      ...place,
      client: this.peersOf(code)[0],
      bytes,
      isWrite: isWrite(code),
      deadlineNs,
      block: -1,
    });
  }
}
