import type { SessionNews } from '../../../machines/index.ts';
import { tally } from '../../common/sums.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { Demand } from './admission/was.ts';
import { allotmentOf, type Allotment } from './allotment.ts';
import type { Config } from './config.ts';
import type { DiskFigures } from './figures.ts';
import type { Session } from './session.ts';

/** Which sessions one disk has, and how they share its buffer. But for `review`, it changes between operations. */
export class SessionTable {
  readonly news: SessionNews[] = [];
  /** Oldest first. */
  accepted: Session[] = [];
  newcomer: Session | undefined = undefined;
  started: Session[] = [];
  /** Those of the started that have blocks left to move. */
  order: Session[] = [];
  /** For the started sessions; and for them with the newcomer. */
  present: Allotment;
  aimed: Allotment;
  fifosAreResized = true;
  private hasClosed = false;
  private readonly known = new WeakSet<Session>();
  private readonly config: Config;
  private readonly bufferBytes: number;
  private readonly figures: DiskFigures;
  private readonly time: Clock;

  constructor(config: Config, diskIndex: number, figures: DiskFigures, time: Clock) {
    this.config = config;
    this.figures = figures;
    this.time = time;
    this.bufferBytes = config.bufferBytes(diskIndex);

    this.present = this.aimed = this.allotmentFor([]);
  }

  get all(): Session[] {
    return [...this.withNewcomer, ...this.accepted];
  }

  /** For a session that is new, or has closed, or whose last block has been moved. */
  review(session: Session): void {
    if (!this.known.has(session)) this.accepted.push(session);
    this.known.add(session);
    this.hasClosed = true;
  }

  startPresent(): void {
    const { atStart } = this.config;
    if (atStart === 'empty') return;
    const isPresent = ({ request }: Session): boolean => request.phase !== undefined;
    this.started = this.accepted.filter(isPresent);
    this.accepted = this.accepted.filter((session) => !isPresent(session));
    this.reallot();
    this.news.length = 0;
    for (const session of this.started) {
      session.resume(atStart === 'no-slack' && this.present.isFeasible ? this.present.cycleNs : undefined);
      this.announce(session);
    }
    this.updateOrder();
  }

  tidy(): void {
    if (this.hasClosed) this.dropClosed();
    if (!this.fifosAreResized) this.resizeFifos();
  }

  beginStartup(): void {
    this.newcomer = this.accepted.shift();
    this.reallot();
  }

  startNewcomer(): void {
    this.started.push(this.newcomer!);
    this.announce(this.newcomer!);
    this.newcomer = undefined;
    this.present = this.aimed;
    this.assign(this.started);
    this.updateOrder();
  }

  /** Towards its allotment, as far as it can. `takenBytes` is how far its client has come. */
  shrink(session: Session, takenBytes: number): void {
    const excessBytes = session.capacityBytes - session.allottedBytes;
    if (excessBytes <= 0) return;
    const { isFeasible, cycleNs } = this.aimed;
    const spareBytes = session.isWrite ? session.spareBytes(isFeasible ? cycleNs : 0, takenBytes) : Infinity;
    this.resize(session, session.capacityBytes - Math.min(excessBytes, spareBytes));
  }

  private announce(session: Session): void {
    session.startedNs = this.time.nowNs;
    this.figures.sessionStarted(session);
    this.news.push({ client: session.request.client, type: 'SESSION_STARTED' });
  }

  private dropClosed(): void {
    const before = this.withNewcomer.length;
    this.hasClosed = false;
    this.accepted = this.accepted.filter((session) => !session.isGone);
    this.started = this.started.filter((session) => !session.isGone);
    if (this.newcomer?.isGone) this.newcomer = undefined;
    if (this.withNewcomer.length < before) this.reallot();
    this.updateOrder();
  }

  private get withNewcomer(): Session[] {
    return this.newcomer ? [...this.started, this.newcomer] : this.started;
  }

  private allotmentFor(sessions: readonly Session[]): Allotment {
    const mix = tally<Demand>(sessions.map(({ demand }) => demand));
    return allotmentOf(mix, this.bufferBytes, this.config.hysteresis);
  }

  private reallot(): void {
    this.present = this.allotmentFor(this.started);
    this.aimed = this.newcomer ? this.allotmentFor(this.withNewcomer) : this.present;
    this.assign(this.withNewcomer);
    this.resizeFifos();
  }

  private assign(sessions: readonly Session[]): void {
    for (const session of sessions) {
      const { demand } = session;
      session.allottedBytes = this.aimed.fifoBytes.get(demand)!;
      session.aimedBlocks = this.aimed.blocks.get(demand)!;
      session.aimedOperationNs = demand.boundNs(session.aimedBlocks);
      session.blocks = this.present.blocks.get(demand) ?? session.aimedBlocks;
      session.operationNs = demand.boundNs(session.blocks);
    }
  }

  /** No FIFO grows until all have shrunk, so together they never pass the buffer. A write's shrinks as it is emptied. */
  private resizeFifos(): void {
    const sessions = this.withNewcomer;
    for (const session of sessions) this.shrink(session, session.clock.takenBytes);
    this.fifosAreResized = sessions.every(({ capacityBytes, allottedBytes }) => capacityBytes <= allottedBytes);
    if (this.fifosAreResized) for (const session of sessions) this.resize(session, session.allottedBytes);
    this.updateOrder();
  }

  private resize(session: Session, bytes: number): void {
    if (bytes === session.capacityBytes) return;
    this.figures.discarded(session.resize(bytes) * session.demand.blockBytes);
    if (session.hasStarted && !session.isClosed)
      this.news.push({ client: session.request.client, type: 'FIFO_RESIZED' });
  }

  /** Keeps the order, so that sessions of equal workahead go on taking turns. */
  private updateOrder(): void {
    this.order = [...new Set([...this.order, ...this.started])].filter((session) => !session.isTransferred);
  }
}
