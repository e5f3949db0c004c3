import type { Fifo, FileSystem, SessionNews } from '../../../machines/index.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { Operation } from '../../model/io/operation.ts';
import type { Storage } from '../../model/io/storage.ts';
import { RAW_DISKS } from '../../model/layout/layout.ts';
import { slackNs, sortByWorkahead } from './admission/slack.ts';
import { blocksOutlasting } from './admission/was.ts';
import type { Config } from './config.ts';
import type { DiskFigures } from './figures.ts';
import { blocksUntilSlack, mostThatFits, POLICIES, type Policy } from './policies.ts';
import type { Session } from './session.ts';
import { SessionTable } from './session-table.ts';

const hasRoom = ({ roomBlocks }: Session): boolean => roomBlocks > 0;
const isOversized = (session: Session): boolean => session.capacityBytes > session.allottedBytes && hasRoom(session);

/** The arithmetic behind the scheduler of one disk. */
export class DiskFileSystem implements FileSystem {
  readonly sessionTable: SessionTable;
  readonly diskIndex: number;
  /** They exist only once every scheduler does. */
  private storage!: Storage;
  private accepted: Iterable<Session> = new Set();
  /** The operation in progress. */
  served: Session | undefined = undefined;
  servedBlocks = 0;
  /** H, and the first session in order that has room, as last measured. */
  private measuredNs = Infinity;
  private next: Session | undefined = undefined;
  /** Worked out when it is first asked for after a measurement. */
  private roomInNs: number | undefined = undefined;
  private readonly config: Config;
  private readonly policy: Policy;
  private readonly figures: DiskFigures;
  private readonly time: Clock;

  constructor(config: Config, diskIndex: number, figures: DiskFigures, time: Clock) {
    this.config = config;
    this.diskIndex = diskIndex;
    this.figures = figures;
    this.time = time;
    this.policy = POLICIES[config.policy];
    this.sessionTable = new SessionTable(config, diskIndex, figures, time);
  }

  /** `accepted` are the sessions that the test has let onto this disk. Those of time 0 are in it already. */
  connect(storage: Storage, accepted: Iterable<Session>): void {
    this.storage = storage;
    this.accepted = accepted;
    this.update(undefined);
  }

  /** Only a changed chart sends an event that names no session. */
  update(fifo: Fifo | undefined): void {
    const { sessionTable } = this;
    const changed = fifo ? [fifo as Session] : [...sessionTable.all, ...this.accepted];
    for (const session of changed) sessionTable.review(session);
  }

  seatPresent(): void {
    this.sessionTable.startPresent();
  }

  tidy(): void {
    this.sessionTable.tidy();
  }

  get hasNews(): boolean {
    return this.sessionTable.news.length > 0;
  }

  takeNews(): SessionNews {
    return this.sessionTable.news.shift()!;
  }

  get limits(): FileSystem['limits'] {
    return this.sessionTable.present.limits;
  }

  measureSlackNs(): number {
    const { order } = this.sessionTable;
    for (const session of order) session.measure();
    sortByWorkahead(order);
    this.next = order.find(hasRoom);
    this.roomInNs = undefined;
    this.measuredNs = slackNs(order);
    this.figures.slackMeasured(this.measuredNs);
    return this.measuredNs;
  }

  get someSessionHasRoom(): boolean {
    return this.next !== undefined;
  }

  get timeUntilRoomNs(): number {
    return (this.roomInNs ??= this.sessionTable.order.reduce(
      (least, each) => Math.min(least, each.timeUntilRoomNs),
      Infinity,
    ));
  }

  nextOperation(wantedSlackNs: number): Operation {
    const session = this.next!;
    const { roomBlocks, blocks } = session;
    const { order } = this.sessionTable;
    let planned = roomBlocks > blocks ? this.policy(session, order) : this.shortOperation(session);
    if (planned > blocks && wantedSlackNs < Infinity)
      planned = blocksUntilSlack(session, order, planned, wantedSlackNs);
    return this.serve(session, planned);
  }

  /**
   * A read must leave its session with a cycle of workahead: by having M blocks, or by filling the FIFO as it ends. The
   * client makes room meanwhile, so it may have to be longer than the room that there is now.
   */
  private shortOperation(session: Session): number {
    const { demand, roomBlocks, blocks, blocksLeft, aimedOperationNs, workaheadNs } = session;
    const { isFeasible, cycleNs } = this.sessionTable.aimed;
    if (session.isWrite || !isFeasible) return roomBlocks;
    const needed = blocksOutlasting(demand, cycleNs + aimedOperationNs - workaheadNs);
    return Math.max(roomBlocks, Math.min(needed, blocks, blocksLeft));
  }

  endOperation(hasFailed: boolean): void {
    const session = this.served!;
    this.served = undefined;
    session.deadlineNs = Infinity;
    const wasTransferred = session.isTransferred;
    const { takenBytes } = session.clock;
    const moved = wasTransferred ? 0 : session.move(this.servedBlocks);
    // At once, or a client that runs ahead would fill the space again.
    if (!this.sessionTable.fifosAreResized) this.sessionTable.shrink(session, takenBytes);
    this.figures.moved(session, moved, this.servedBlocks - moved, hasFailed);
    if (session.isTransferred && !wasTransferred) this.sessionTable.review(session);
  }

  /** A retry is paid for from the slack, like non-real-time work, so the blocks can still be skipped if it fails. */
  mayRetry({ deadlineNs }: Operation, slack: number, retries: number): boolean {
    const boundNs = this.served!.demand.boundNs(this.servedBlocks);
    return retries < this.config.retries && boundNs <= Math.min(slack, deadlineNs - this.time.nowNs);
  }

  /** It stays one request, which is a miss only if it is skipped. A write's data crosses the bus afresh. */
  retry(request: Operation): void {
    request.bytesTransferred = 0;
  }

  get hasAcceptedSession(): boolean {
    return this.sessionTable.accepted.length > 0;
  }

  get hasNewcomer(): boolean {
    return this.sessionTable.newcomer !== undefined;
  }

  beginStartup(): void {
    this.sessionTable.beginStartup();
  }

  get fifosAreResized(): boolean {
    return this.sessionTable.fifosAreResized;
  }

  get canWriteOut(): boolean {
    const session = this.sessionTable.order.find(isOversized);
    return session !== undefined && session.demand.boundNs(1) <= this.measuredNs;
  }

  writeOut(): Operation {
    const session = this.sessionTable.order.find(isOversized)!;
    const fits = (blocks: number): boolean => session.demand.boundNs(blocks) <= this.measuredNs;
    return this.serve(session, mostThatFits(1, session.roomBlocks, fits));
  }

  /** Where nothing was promised and safety is out of reach, the newcomer does not wait for it. */
  get isSafeForNewWas(): boolean {
    const { newcomer, aimed } = this.sessionTable;
    if (!this.sessionTable.fifosAreResized) return false;
    if (!this.config.promises && (!aimed.isFeasible || this.measuredNs < 0)) return true;
    return this.aimedSlackNs() >= (this.newcomerIsReady ? 0 : newcomer!.aimedOperationNs);
  }

  get newcomerIsReady(): boolean {
    return this.lackingBlocks() <= 0;
  }

  /** M blocks are part of the new WAS. The cushion's cost slack, and take several reads if there is little. */
  firstRead(): Operation {
    const newcomer = this.sessionTable.newcomer!;
    const { demand, aimedBlocks } = newcomer;
    const most = Math.min(this.lackingBlocks(), demand.maxBlocks);
    const limitNs = this.aimedSlackNs();
    const blocks = mostThatFits(Math.min(aimedBlocks, most), most, (count) => demand.boundNs(count) <= limitNs);
    return this.issue(newcomer, blocks, (this.config.retries + 1) * demand.boundNs(blocks));
  }

  startNewcomer(): void {
    this.sessionTable.startNewcomer();
  }

  private lackingBlocks(): number {
    const { isWrite, demand, aimedBlocks, movedBlocks, blocksLeft } = this.sessionTable.newcomer!;
    const wanted = aimedBlocks + Math.ceil(demand.cushionBytes / demand.blockBytes);
    return isWrite ? 0 : Math.min(wanted - movedBlocks, blocksLeft);
  }

  /** H of the started sessions, with their operations as long as in the new WAS. */
  private aimedSlackNs(): number {
    return slackNs(
      this.sessionTable.order.map(({ workaheadNs, aimedOperationNs }) => ({
        workaheadNs,
        operationNs: aimedOperationNs,
      })),
    );
  }

  private serve(session: Session, blocks: number): Operation {
    const { workaheadNs, demand, isHeadingForStarvation } = session;
    // Where the clock stands still, or the miss has been counted, only the operation's own bound can be missed.
    const dueInNs = isHeadingForStarvation ? workaheadNs : Math.max(workaheadNs, demand.boundNs(blocks));
    return this.issue(session, blocks, dueInNs);
  }

  private issue(session: Session, blocks: number, dueInNs: number): Operation {
    this.served = session;
    this.servedBlocks = blocks;
    session.deadlineNs = this.time.nowNs + Math.ceil(dueInNs);
    return this.storage.submitDirectly({
      client: session.request.client,
      layout: RAW_DISKS,
      file: this.storage.disks[this.diskIndex]!,
      offset: session.nextSector(blocks),
      bytes: blocks * session.demand.blockBytes,
      isWrite: session.isWrite,
      deadlineNs: session.deadlineNs,
      block: session.movedBlocks,
    });
  }
}
