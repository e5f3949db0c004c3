import type { Peer, SessionClient } from '../../../machines/index.ts';
import { lastAtMost } from '../../common/search.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { exponential, type Random } from '../../kernel/random.ts';
import type { Movie } from '../../model/workloads/library.ts';
import { MIN_RETRY_NS } from '../../model/workloads/viewer.ts';
import type { SessionDemand } from './bounds.ts';
import type { RealTimeFile } from './files.ts';
import type { Group } from './keys.ts';
import type { Reservations } from './reservations.ts';
import { Session } from './session.ts';

/** One disk, as clients see it. They tell its scheduler of their sessions by events. */
export interface SessionDisk {
  readonly scheduler: Peer;
  readonly reservations: Reservations;
  /** Those that hold a reservation, oldest first. */
  readonly sessions: Set<Session>;
}

/** What the clients of one group share. */
export interface SessionGroup {
  readonly resolvedGroup: Group;
  readonly clock: Clock;
  readonly disks: readonly SessionDisk[];
  demandOn(diskIndex: number): SessionDemand;
  fileOf(movie: Movie, stream: number): RealTimeFile;
  isOpen: boolean;
}

/** The choices behind one session chart. */
export class MovieClient implements SessionClient {
  readonly atStart: SessionClient['atStart'];
  readonly startDelayNs: number;
  private readonly sessionGroup: SessionGroup;
  private readonly self: Peer;
  private readonly random: Random;
  /** Its number in the group. */
  private readonly stream: number;
  private session!: Session;
  /** Write sessions that are closed, and whose last blocks are not yet on the disk. */
  private draining: Session[] = [];
  private viewings = 0;

  constructor(sessionGroup: SessionGroup, self: Peer, random: Random, stream: number) {
    const { count, viewers, startDelay } = sessionGroup.resolvedGroup.group;
    this.atStart = stream < count ? (viewers?.start ?? 'watching') : 'absent';
    this.startDelayNs = startDelay;
    this.sessionGroup = sessionGroup;
    this.self = self;
    this.random = random;
    this.stream = stream;
  }

  get isLetIn(): boolean {
    return this.sessionGroup.isOpen;
  }

  arrive(): void {
    this.viewings = 0;
  }

  wantsAnotherMovie(): boolean {
    const { viewers } = this.sessionGroup.resolvedGroup.group;
    return viewers !== undefined && this.viewings < (viewers.viewings ?? Infinity);
  }

  thinkNs(wasTurnedAway: boolean): number {
    const thinkNs = Math.round(exponential(this.random, this.sessionGroup.resolvedGroup.group.viewers?.think ?? 0));
    return wasTurnedAway ? Math.max(thinkNs, MIN_RETRY_NS) : thinkNs;
  }

  requestSession(isPresent: boolean): ReturnType<SessionClient['requestSession']> {
    const { resolvedGroup, disks } = this.sessionGroup;
    const file = this.sessionGroup.fileOf(resolvedGroup.library.choose(this.random), this.stream);
    const refusal = disks[file.diskIndex]!.reservations.refusalOf(this.sessionGroup.demandOn(file.diskIndex));
    if (refusal) return { fifo: null, refusal };
    this.viewings++;
    const fifo = isPresent ? this.open(file, undefined, this.random()) : this.open(file, 0, undefined);
    return { fifo, refusal: null };
  }

  reopen(toNs: number | undefined): Session {
    this.session.close();
    return this.open(this.session.request.file, toNs, undefined);
  }

  releaseClosed(): void {
    if (this.draining.length === 0) return;
    for (const session of this.draining.filter(({ isGone }) => isGone)) {
      const { reservations, sessions } = this.sessionGroup.disks[session.diskIndex]!;
      reservations.release(session.demand);
      sessions.delete(session);
    }
    this.draining = this.draining.filter(({ isGone }) => !isGone);
  }

  private open(file: RealTimeFile, atNs: number | undefined, phase: number | undefined): Session {
    const { resolvedGroup, disks } = this.sessionGroup;
    const { blocks, dueNs } = file.timetable;
    const firstBlock = atNs === 0 ? 0 : lastAtMost(blocks, dueNs, atNs ?? this.random() * dueNs(blocks));
    const { scheduler, reservations, sessions } = disks[file.diskIndex]!;
    const request = {
      client: this.self,
      demand: this.sessionGroup.demandOn(file.diskIndex),
      file,
      firstBlock,
      loops: resolvedGroup.group.viewers === undefined,
      aheadBytes: resolvedGroup.group.runAhead,
      phase,
    };
    const close = (session: Session): void => {
      this.draining.push(session);
      this.releaseClosed();
    };
    this.session = new Session(request, { scheduler, close }, this.sessionGroup.clock);
    reservations.add(request.demand);
    sessions.add(this.session);
    return this.session;
  }
}
