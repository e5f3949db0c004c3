import type { RtOptViewer } from '../../../machines/index.ts';
import { lastAtMost } from '../../common/search.ts';
import { NS_PER_S } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { exponential, type Random } from '../../kernel/random.ts';
import type { DiskRequest } from '../../model/io/operation.ts';
import type { Movie } from '../../model/workloads/library.ts';
import { nextPoint, type Grid } from '../../model/workloads/release.ts';
import type { ViewerGroup } from '../../model/workloads/viewer.ts';
import { Viewing, type ClientEnvironment } from './viewing.ts';

/** Every try costs the planner a whole viewing's blocks. */
const MIN_REOFFER_NS = NS_PER_S;

export interface ClientGroup extends Pick<ViewerGroup, 'library' | 'sessionModel' | 'isOpen'> {
  readonly leadNs: number;
  isFetched(id: number): boolean;
}

/** The choices behind one client. It draws its first movie and place as a viewer under any other policy does. */
export class PrefetchViewer implements RtOptViewer {
  readonly atStart: RtOptViewer['atStart'];
  private readonly clientGroup: ClientGroup;
  private readonly environment: ClientEnvironment;
  private readonly clock: Clock;
  private readonly random: Random;
  private readonly grid: Grid | undefined;
  private moviesSeen = 0;

  constructor(
    clientGroup: ClientGroup,
    environment: ClientEnvironment,
    random: Random,
    isPresent: boolean,
    grid: Grid | undefined,
  ) {
    this.clientGroup = clientGroup;
    this.environment = environment;
    this.clock = environment.clock;
    this.random = random;
    this.grid = grid;
    this.atStart = isPresent ? (clientGroup.sessionModel?.start ?? 'watching') : 'absent';
  }

  get isLetIn(): boolean {
    return this.clientGroup.isOpen;
  }

  arrive(): void {
    this.moviesSeen = 0;
  }

  countViewing(): void {
    this.moviesSeen++;
  }

  wantsAnotherMovie(): boolean {
    return this.moviesSeen < (this.clientGroup.sessionModel ? (this.clientGroup.sessionModel.viewings ?? Infinity) : 0);
  }

  thinkNs(wasRefused: boolean): number {
    return Math.max(
      Math.round(exponential(this.random, this.clientGroup.sessionModel!.think)),
      wasRefused ? MIN_REOFFER_NS : 0,
    );
  }

  /** The client holds the block that plays at that place, and what is left of it staggers the clients. */
  joinMovie(): Viewing {
    const movie = this.clientGroup.library.choose(this.random);
    const playedNs = this.randomTimeNs(movie);
    const next = blockAt(movie, playedNs) + 1;
    return this.view(movie, next, true, movie.timetable.dueNs(next) - playedNs);
  }

  chooseMovie(): Viewing {
    return this.view(this.clientGroup.library.choose(this.random), 0, true);
  }

  resume({ movie, firstBlock }: Viewing, block: number): Viewing {
    return this.view(movie, firstBlock + block, false);
  }

  jump({ movie }: Viewing, toNs: number | undefined): Viewing {
    return this.view(movie, blockAt(movie, toNs ?? this.randomTimeNs(movie)), false);
  }

  isFetched({ firstId }: Viewing, block: number): boolean {
    return this.clientGroup.isFetched(firstId + block);
  }

  isLate({ deadlineNs }: DiskRequest): boolean {
    return this.clock.nowNs > deadlineNs;
  }

  private randomTimeNs({ timetable }: Movie): number {
    return Math.floor(this.random() * timetable.dueNs(timetable.blocks));
  }

  private view(movie: Movie, firstBlock: number, beginsMovie: boolean, staggerNs = 0): Viewing {
    const earliestNs = this.clock.nowNs + this.clientGroup.leadNs + staggerNs;
    const dueNs = this.grid ? nextPoint(this.grid, earliestNs) : earliestNs;
    return new Viewing(this.environment, movie, firstBlock, dueNs, beginsMovie);
  }
}

const blockAt = ({ timetable }: Movie, playedNs: number): number =>
  lastAtMost(timetable.blocks, timetable.dueNs, playedNs);
