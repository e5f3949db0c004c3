import type { Peer, RtOptViewing } from '../../../machines/index.ts';
import { lastAtMost } from '../../common/search.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { IoSpec } from '../../model/io/request.ts';
import type { Movie } from '../../model/workloads/library.ts';
import { loopedDueNs } from '../../model/workloads/looping.ts';
import type { Placement } from '../../model/workloads/placements.ts';

/** What all viewings of one client share. */
export interface ClientEnvironment {
  readonly name: string;
  readonly client: Peer;
  readonly clock: Clock;
  readonly placement: Placement;
  /** The movie begins again as it ends. */
  readonly wraps: boolean;
  readonly horizonNs: number;
  /** Gives the next block its planned time. */
  readonly ioNs: (diskIndex: number, bytes: number) => number;
}

export class Viewing implements RtOptViewing {
  readonly environment: ClientEnvironment;
  readonly movie: Movie;
  /** The block of the movie that is block 0 here. */
  readonly firstBlock: number;
  readonly beginsMovie: boolean;
  readonly length: number;
  readonly planned: number;
  /** The place of block 0 in the schedule, once it is there. The others follow it. */
  firstId = -1;
  /** When the movie's own first block is due, or would have been. */
  private readonly originNs: number;
  // The environment's, at hand because every block needs them.
  readonly client: Peer;
  private readonly clock: Clock;
  private readonly placement: Placement;

  constructor(
    environment: ClientEnvironment,
    movie: Movie,
    firstBlock: number,
    firstDueNs: number,
    beginsMovie: boolean,
  ) {
    const { blocks, dueNs } = movie.timetable;
    this.environment = environment;
    this.client = environment.client;
    this.clock = environment.clock;
    this.placement = environment.placement;
    this.movie = movie;
    this.firstBlock = environment.wraps ? firstBlock % blocks : firstBlock;
    this.beginsMovie = beginsMovie;
    this.originNs = firstDueNs - dueNs(this.firstBlock);
    this.length = environment.wraps ? Infinity : blocks - firstBlock;
    this.planned = this.blocksDueBy(environment.horizonNs);
  }

  blocksDueBy(timeNs: number): number {
    if (timeNs < this.deadlineNs(0)) return 0;
    const { blocks, dueNs } = this.movie.timetable;
    const laps = Math.floor((timeNs - this.originNs) / dueNs(blocks));
    const last = laps * blocks + lastAtMost(blocks, dueNs, timeNs - this.originNs - laps * dueNs(blocks));
    return Math.min(this.length, last + 1 - this.firstBlock);
  }

  deadlineNs(block: number): number {
    return this.originNs + loopedDueNs(this.movie.timetable, this.firstBlock + block);
  }

  timeLeftNs(block: number): number {
    return this.deadlineNs(block) - this.clock.nowNs;
  }

  diskIndexOf(block: number): number {
    return this.placement.diskIndexOf(this.movie, this.inMovie(block));
  }

  /** Each call is a new draw, on a drive that has them. */
  nextIoNs(block: number, diskIndex: number): number {
    return this.environment.ioNs(diskIndex, this.movie.timetable.bytesOf(this.inMovie(block)));
  }

  specFor(block: number, deadlineNs: number): IoSpec<Movie> {
    const { movie, client, placement } = this;
    const inMovie = this.inMovie(block);
    return {
      client,
      layout: placement,
      file: movie,
      offset: inMovie * placement.unitSectors,
      bytes: movie.timetable.bytesOf(inMovie),
      isWrite: false,
      deadlineNs,
      block,
    };
  }

  nameOf(block: number): string {
    return `block ${block} of ${this.environment.name}`;
  }

  private inMovie(block: number): number {
    return (this.firstBlock + block) % this.movie.timetable.blocks;
  }
}
