import type { Peer, Request, Viewer } from '../../../machines/index.ts';
import { lastAtMost } from '../../common/search.ts';
import { exponential, type Random } from '../../kernel/random.ts';
import type { IoSpec } from '../io/request.ts';
import type { Storage } from '../io/storage.ts';
import type { Library, Movie } from './library.ts';
import type { Placement } from './placements.ts';
import { nextPoint, type Grid } from './release.ts';

/** How a viewer comes and goes. */
export interface SessionModel {
  /** The mean of the exponential time between two movies, in nanoseconds. */
  readonly think: number;
  /** How many movies a viewer sees before leaving for good. */
  readonly viewings?: number;
  readonly start: 'watching' | 'thinking';
}

/** What the viewers of one group share. */
export interface ViewerGroup {
  readonly storage: Storage;
  readonly placement: Placement;
  readonly library: Library;
  /** Without one, a movie begins again as it ends, with no break in its reads. */
  readonly sessionModel: SessionModel | undefined;
  /** The viewers are recorders: a block must be on the disk by the time that its segment is needed again. */
  readonly records?: boolean;
  /** The speed that the library's timetables are for. */
  readonly speed?: number;
  isOpen: boolean;
}

/** What sets one viewer apart from the rest of its group. */
export interface StreamPlacement {
  readonly placement?: Placement;
  /** If there is one, every block begins to play on it. */
  readonly grid?: Grid;
}

/** A viewer who is turned away waits at least this long, so that time passes before the next try. */
export const MIN_RETRY_NS = 1_000_000;

/** The arithmetic behind one stream client. */
export class MovieViewer implements Viewer {
  readonly atStart: Viewer['atStart'];
  private readonly viewerGroup: ViewerGroup;
  private readonly client: Peer;
  private readonly random: Random;
  private readonly placement: Placement;
  private readonly grid: Grid | undefined;
  private movie!: Movie;
  /** When block 0 plays, or would have. Every other time is counted from here, so rounding never adds up. */
  private originNs = 0;
  /** The block of the movie that is block 0 to the client. */
  private firstBlock = 0;
  private pausedNs = 0;
  private leadIn = 0;
  private viewings = 0;
  /** How many times as fast as its timetable the movie plays; negative if backward. */
  private pace = 1;

  constructor(viewerGroup: ViewerGroup, client: Peer, random: Random, isPresent: boolean, own: StreamPlacement = {}) {
    this.atStart = isPresent ? (viewerGroup.sessionModel?.start ?? 'watching') : 'absent';

    this.viewerGroup = viewerGroup;
    this.client = client;
    this.random = random;
    this.placement = own.placement ?? viewerGroup.placement;
    this.grid = own.grid;
  }

  get isLetIn(): boolean {
    return this.viewerGroup.isOpen;
  }

  get blocks(): number {
    if (!this.viewerGroup.sessionModel) return Infinity;
    return this.pace < 0 ? this.firstBlock + 1 : this.movie.timetable.blocks - this.firstBlock;
  }

  arrive(): void {
    this.viewings = 0;
  }

  wantsAnotherMovie(): boolean {
    const { sessionModel } = this.viewerGroup;
    return sessionModel !== undefined && this.viewings < (sessionModel.viewings ?? Infinity);
  }

  thinkNs(): number {
    const thinkNs = Math.round(exponential(this.random, this.viewerGroup.sessionModel?.think ?? 0));
    return this.isLetIn ? thinkNs : Math.max(thinkNs, MIN_RETRY_NS);
  }

  joinMovie(): number {
    this.pickMovie();
    const playedNs = this.randomTimeNs();
    this.setOrigin(this.nowNs - playedNs);
    return this.blockAt(Math.max(0, this.nowNs - this.originNs));
  }

  chooseMovie(leadIn: number): void {
    this.pickMovie();
    this.playFrom(0, leadIn);
  }

  jump(toNs: number | undefined, leadIn: number): void {
    this.playFrom(this.blockAt(toNs === undefined ? this.randomTimeNs() : toNs / this.usualSpeed), leadIn);
  }

  changeSpeed(speed: number | null, block: number, leadIn: number): void {
    const firstBlock = this.inMovie(Math.max(0, block));
    this.pace = speed === null ? 1 : speed / this.usualSpeed;
    this.playFrom(firstBlock, leadIn);
  }

  pause(): void {
    this.pausedNs = this.nowNs;
  }

  unpause(): void {
    this.setOrigin(this.originNs + this.nowNs - this.pausedNs);
  }

  timeLeftNs(block: number): number {
    return this.originNs + this.offsetNs(block + 1) - this.nowNs;
  }

  resumeAt(block: number): void {
    this.setOrigin(this.nowNs - this.offsetNs(block));
  }

  requestFor(block: number): Request {
    const { placement } = this;
    const inMovie = this.inMovie(block);
    return this.viewerGroup.storage.submit({
      client: this.client,
      layout: placement,
      file: this.movie,
      offset: inMovie * placement.unitSectors,
      bytes: this.movie.timetable.bytesOf(inMovie),
      isWrite: this.viewerGroup.records === true,
      deadlineNs: this.deadlineOf(block),
      block,
    });
  }

  blockOf(request: Request & Pick<IoSpec, 'block'>): number {
    return request.block;
  }

  protected deadlineOf(block: number): number {
    return this.originNs + this.offsetNs(block);
  }

  private get nowNs(): number {
    return this.viewerGroup.storage.clock.nowNs;
  }

  private get usualSpeed(): number {
    return this.viewerGroup.speed ?? 1;
  }

  private inMovie(block: number): number {
    const { blocks } = this.movie.timetable;
    return this.pace > 0 ? (this.firstBlock + block) % blocks : (this.firstBlock + blocks - (block % blocks)) % blocks;
  }

  private setOrigin(originNs: number): void {
    this.originNs = this.grid ? nextPoint(this.grid, originNs) : originNs;
  }

  private randomTimeNs(): number {
    const { timetable } = this.movie;
    return Math.floor(this.random() * timetable.dueNs(timetable.blocks));
  }

  private blockAt(playedNs: number): number {
    const { timetable } = this.movie;
    return lastAtMost(timetable.blocks, timetable.dueNs, playedNs);
  }

  private playFrom(firstBlock: number, leadIn: number): void {
    this.firstBlock = firstBlock;
    this.leadIn = leadIn;
    this.resumeAt(-leadIn);
  }

  private pickMovie(): void {
    this.movie = this.viewerGroup.library.choose(this.random);
    this.viewings++;
    this.pace = 1;
  }

  /** The lead-in is as long as the movie's first blocks, so each of them has that long to arrive. */
  private offsetNs(block: number): number {
    if (block < 0) return this.offsetNs(block + this.leadIn) - this.offsetNs(this.leadIn);
    const { firstBlock, pace } = this;
    if (pace === 1) return this.startNs(firstBlock + block) - this.movie.timetable.dueNs(firstBlock);
    const [from, to] = pace > 0 ? [firstBlock, firstBlock + block] : [firstBlock + 1, firstBlock + 1 - block];
    return Math.round((this.startNs(to) - this.startNs(from)) / pace);
  }

  /** When a block of the movie plays, if the movie goes round and round. */
  private startNs(block: number): number {
    const { blocks, dueNs } = this.movie.timetable;
    const laps = Math.floor(block / blocks);
    return laps * dueNs(blocks) + dueNs(block - laps * blocks);
  }
}
