import type { Peer, SessionClient } from '../../../machines/index.ts';
import { lastAtMost } from '../../common/search.ts';
import type { ResolvedGroup } from '../../config/stream-groups.ts';
import { exponential, type Random } from '../../kernel/random.ts';
import type { Movie } from '../../model/workloads/library.ts';
import { MIN_RETRY_NS } from '../../model/workloads/viewer.ts';
import type { SessionDemand } from './bounds.ts';
import type { DiskFileSystem } from './file-system.ts';
import type { RealTimeFile } from './files.ts';
import type { Session } from './session.ts';

/** What the clients of one group share. */
export interface SessionGroup {
  readonly plan: ResolvedGroup;
  readonly demand: SessionDemand;
  readonly fileSystems: readonly DiskFileSystem[];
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
  private viewings = 0;

  constructor(sessionGroup: SessionGroup, self: Peer, random: Random, stream: number) {
    const { count, viewers, startDelay } = sessionGroup.plan.group;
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
    const { viewers } = this.sessionGroup.plan.group;
    return viewers !== undefined && this.viewings < (viewers.viewings ?? Infinity);
  }

  thinkNs(wasTurnedAway: boolean): number {
    const thinkNs = Math.round(exponential(this.random, this.sessionGroup.plan.group.viewers?.think ?? 0));
    return wasTurnedAway ? Math.max(thinkNs, MIN_RETRY_NS) : thinkNs;
  }

  requestSession(isPresent: boolean): ReturnType<SessionClient['requestSession']> {
    const { plan, demand, fileSystems } = this.sessionGroup;
    const file = this.sessionGroup.fileOf(plan.library.choose(this.random), this.stream);
    const refusal = fileSystems[file.diskIndex]!.sessionTable.reservations.refusalOf(demand);
    if (refusal) return { fifo: null, refusal };
    this.viewings++;
    const fifo = isPresent ? this.open(file, undefined, this.random()) : this.open(file, 0, undefined);
    return { fifo, refusal: null };
  }

  reopen(toNs: number | undefined): Session {
    this.session.close();
    return this.open(this.session.request.file, toNs, undefined);
  }

  private open(file: RealTimeFile, atNs: number | undefined, phase: number | undefined): Session {
    const { plan, demand, fileSystems } = this.sessionGroup;
    const { blocks, dueNs } = file.timetable;
    const firstBlock = atNs === 0 ? 0 : lastAtMost(blocks, dueNs, atNs ?? this.random() * dueNs(blocks));
    return (this.session = fileSystems[file.diskIndex]!.open({
      client: this.self,
      demand,
      file,
      firstBlock,
      loops: plan.group.viewers === undefined,
      aheadBytes: plan.group.runAhead,
      phase,
    }));
  }
}
