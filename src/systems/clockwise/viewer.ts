import type { Peer, Request, Reservation } from '../../../machines/index.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { Random } from '../../kernel/random.ts';
import type { Refusal } from '../../model/admission/verdict.ts';
import type { DiskRequest } from '../../model/io/request.ts';
import type { Placement } from '../../model/layout/striping.ts';
import { Library, type Movie } from '../../model/workloads/library.ts';
import { MovieViewer, type StreamPlacement, type ViewerGroup } from '../../model/workloads/viewer.ts';
import type { Catalogue, PlacedFile } from './catalogue.ts';
import type { DiskTask } from './disk-queues.ts';
import { Recording } from './recording.ts';
import { NO_SPACE, type Server } from './server.ts';

/** What the viewers of one group share under Clockwise. */
interface ReservingGroup {
  readonly viewerGroup: ViewerGroup;
  readonly server: Server;
  readonly catalogue: Catalogue;
  readonly schedulers: readonly Peer[];
  readonly phaseNs: number | undefined;
}

/** The movie must be known for the test, before play begins. To the ordinary viewer it is then the only one there is. */
class ChosenMovie extends Library implements Placement {
  file!: PlacedFile;

  constructor() {
    super([], 0);
  }

  override choose(): Movie {
    return this.file.movie;
  }

  diskIndexOf(movie: Movie, block: number): number {
    return this.file.placement.diskIndexOf(movie, block);
  }

  sectorOf(movie: Movie, block: number): number {
    return this.file.placement.sectorOf(movie, block);
  }
}

const NOBODY: readonly Peer[] = [];

/** The ordinary viewer or recorder, with a reservation. */
export class ReservingViewer extends MovieViewer implements Reservation {
  schedulers = NOBODY;
  private readonly reservingGroup: ReservingGroup;
  private readonly clock: Clock;
  private readonly self: Peer;
  private readonly draw: Random;
  private readonly own: StreamPlacement;
  private readonly chosen: ChosenMovie;
  private diskTasks: readonly DiskTask[] = [];
  private askedNs = 0;
  private wasRefused = false;
  /** How far the timetable is behind the ordinary viewer's. */
  private lagNs = 0;
  /** The first block for which a recording has no room. */
  private endBlock = Infinity;

  constructor(
    reservingGroup: ReservingGroup,
    client: Peer,
    random: Random,
    isPresent: boolean,
    own: StreamPlacement = {},
  ) {
    const chosen = new ChosenMovie();
    const grid = reservingGroup.phaseNs === undefined ? own.grid : undefined;
    super({ ...reservingGroup.viewerGroup, library: chosen }, client, random, isPresent, { placement: chosen, grid });
    this.reservingGroup = reservingGroup;
    this.clock = reservingGroup.viewerGroup.storage.clock;
    this.self = client;
    this.draw = random;
    this.own = own;
    this.chosen = chosen;
  }

  open(): Refusal | null {
    const { viewerGroup, server, catalogue, schedulers } = this.reservingGroup;
    const file = catalogue.fileOf(viewerGroup.library.choose(this.draw), this.own.placement);
    const answer = file ? server.open(this.self, file) : NO_SPACE;
    this.wasRefused = !Array.isArray(answer);
    if (!Array.isArray(answer)) return answer;
    this.chosen.file = file!;
    this.diskTasks = answer;
    this.schedulers = file!.diskTasks.map(({ diskIndex }) => schedulers[diskIndex]!);
    this.askedNs = this.clock.nowNs;
    this.endBlock = Infinity;
    return null;
  }

  close(): readonly Peer[] {
    const { schedulers } = this;
    if (schedulers.length > 0) this.reservingGroup.server.close(this.self, this.chosen.file);
    this.schedulers = NOBODY;
    return schedulers;
  }

  override get isLetIn(): boolean {
    return this.reservingGroup.viewerGroup.isOpen;
  }

  override get blocks(): number {
    return Math.min(super.blocks, this.endBlock);
  }

  /** A stream that was refused or cut short waits at least a millisecond, so that time passes before its next try. */
  override thinkNs(): number {
    return Math.max(super.thinkNs(), this.wasRefused || this.endBlock < Infinity ? NS_PER_MS : 0);
  }

  /** With a phase, the first request is made at that time and goes to the first disk of the stripe. */
  override joinMovie(): number {
    const { phaseNs, catalogue } = this.reservingGroup;
    if (phaseNs === undefined) return super.joinMovie();
    const block = (catalogue.width - (catalogue.segments % catalogue.width)) % catalogue.width;
    super.chooseMovie(0);
    this.resumeAt(block + 1);
    this.lagNs = phaseNs;
    return block;
  }

  override chooseMovie(leadIn: number): void {
    const { counts } = this.reservingGroup.server;
    counts.longestOpenNs = Math.max(counts.longestOpenNs, this.clock.nowNs - this.askedNs);
    super.chooseMovie(leadIn);
  }

  /** The reservation allows no release before the last deadline, so the lead-in begins only then. */
  override jump(toNs: number | undefined, leadIn: number): void {
    super.jump(toNs, leadIn);
    const waitNs = this.diskTasks.reduce((most, task) => Math.max(most, task.nextReleaseNs - this.clock.nowNs), 0);
    const stepNs = this.own.grid?.periodNs ?? 1;
    this.lagNs = stepNs * Math.ceil(waitNs / stepNs);
    if (this.endBlock < Infinity) this.endBlock = 0;
  }

  override timeLeftNs(block: number): number {
    return super.timeLeftNs(block) + this.lagNs;
  }

  override resumeAt(block: number): void {
    super.resumeAt(block);
    this.lagNs = 0;
  }

  override requestFor(block: number): Request {
    const request = super.requestFor(block) as DiskRequest;
    const { placement } = this.chosen.file;
    if (placement instanceof Recording && !placement.advance() && block + 1 < this.blocks) {
      this.endBlock = block + 1;
      this.reservingGroup.server.counts.recordingsCutShort++;
    }
    return this.lagNs === 0 ? request : Object.assign(request, { deadlineNs: request.deadlineNs + this.lagNs });
  }
}
