import type { Peer, Request, Viewer } from '../../machines/index.ts';
import { exponential, type Random } from '../kernel/random.ts';
import type { Library, Movie } from './library.ts';
import type { DiskRequest, Storage } from './request.ts';
import { lastAtMost } from './search.ts';
import type { Placement } from './striping.ts';

export interface Habits {
  /** The mean of the exponential time between two movies, in nanoseconds. */
  readonly think: number;
  /** How many movies a viewer sees before leaving for good. */
  readonly viewings?: number;
  readonly start: 'watching' | 'thinking';
}

/** What the viewers of one group share. */
export interface Audience {
  readonly storage: Storage;
  readonly placement: Placement;
  readonly library: Library;
  /** Without habits, a movie begins again as it ends, with no break in its reads. */
  readonly habits: Habits | undefined;
}

/** The arithmetic behind one stream client. */
export class MovieViewer implements Viewer {
  private readonly audience: Audience;
  private readonly client: Peer;
  private readonly random: Random;
  private movie!: Movie;
  /** When block 0 plays, or would have. Every other time is counted from here, so rounding never adds up. */
  private originNs = 0;
  private leadIn = 0;
  private viewings = 0;

  constructor(audience: Audience, client: Peer, random: Random) {
    this.audience = audience;
    this.client = client;
    this.random = random;
  }

  get isWatchingAtStart(): boolean {
    return this.audience.habits?.start !== 'thinking';
  }

  get blocks(): number {
    return this.audience.habits ? this.movie.timetable.blocks : Infinity;
  }

  wantsAnotherMovie(): boolean {
    return this.viewings < (this.audience.habits?.viewings ?? Infinity);
  }

  thinkNs(): number {
    return Math.round(exponential(this.random, this.audience.habits?.think ?? 0));
  }

  joinMovie(): number {
    this.pickMovie();
    const { timetable } = this.movie;
    const playedNs = Math.floor(this.random() * timetable.dueNs(timetable.blocks));
    this.originNs = this.nowNs - playedNs;
    return lastAtMost(timetable.blocks, (block) => timetable.dueNs(block), playedNs);
  }

  chooseMovie(leadIn: number): void {
    this.pickMovie();
    this.leadIn = leadIn;
    this.resumeAt(-leadIn);
  }

  timeLeftNs(block: number): number {
    return this.originNs + this.offsetNs(block + 1) - this.nowNs;
  }

  resumeAt(block: number): void {
    this.originNs = this.nowNs - this.offsetNs(block);
  }

  requestFor(block: number): Request {
    const { storage, placement } = this.audience;
    const inMovie = block % this.movie.timetable.blocks;
    return storage.request({
      client: this.client,
      diskIndex: placement.diskIndexOf(this.movie, inMovie),
      sector: placement.sectorOf(this.movie, inMovie),
      bytes: this.movie.timetable.bytesOf(inMovie),
      isWrite: false,
      deadlineNs: this.originNs + this.offsetNs(block),
      block,
    });
  }

  blockOf(request: DiskRequest): number {
    return request.block;
  }

  private get nowNs(): number {
    return this.audience.storage.clock.nowNs;
  }

  private pickMovie(): void {
    this.movie = this.audience.library.choose(this.random);
    this.viewings++;
  }

  /** The lead-in is as long as the movie's first blocks, so each of them has that long to arrive. */
  private offsetNs(block: number): number {
    if (block < 0) return this.offsetNs(block + this.leadIn) - this.offsetNs(this.leadIn);
    const { timetable } = this.movie;
    const laps = Math.floor(block / timetable.blocks);
    return laps * timetable.dueNs(timetable.blocks) + timetable.dueNs(block - laps * timetable.blocks);
  }
}
