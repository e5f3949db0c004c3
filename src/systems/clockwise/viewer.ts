import type { DiskTask, Peer, Request, Reservation } from '../../../machines/index.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { Random } from '../../kernel/random.ts';
import type { Refusal } from '../../model/admission/verdict.ts';
import type { DiskRequest } from '../../model/io/operation.ts';
import { Library, type Movie } from '../../model/workloads/library.ts';
import type { Placement } from '../../model/workloads/placements.ts';
import { MovieViewer, type StreamPlacement, type ViewerGroup } from '../../model/workloads/viewer.ts';
import { NO_SPACE, type AdmissionControl, type Admitted } from './admission-control.ts';
import type { Catalogue, PlacedFile } from './catalogue.ts';
import { Recording } from './recording.ts';
import type { TaskState } from './task-state.ts';

/** What the viewers of one group share under Clockwise. */
export interface ReservingGroup {
  readonly viewerGroup: ViewerGroup;
  readonly admission: AdmissionControl;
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

  get unitSectors(): number {
    return this.file.placement.unitSectors;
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
  tasks: readonly DiskTask[] = [];
  private readonly reservingGroup: ReservingGroup;
  private readonly clock: Clock;
  private readonly self: Peer;
  private readonly draw: Random;
  private readonly own: StreamPlacement;
  private readonly chosen: ChosenMovie;
  /** By the index of the disk. */
  private admitted = new Map<number, Admitted>();
  /** The task that each unfinished request keeps in the test's table. */
  private readonly unfinished = new Map<Request, TaskState>();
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
    const { viewerGroup, admission, catalogue, schedulers } = this.reservingGroup;
    const file = catalogue.fileOf(viewerGroup.library.choose(this.draw), this.own.placement);
    const answer = file ? admission.open(this.self, file) : NO_SPACE;
    this.wasRefused = !Array.isArray(answer);
    if (!Array.isArray(answer)) return answer;
    this.chosen.file = file!;
    this.admitted = new Map(answer.map((each) => [each.diskIndex, each]));
    this.tasks = answer.map(({ task }) => task);
    this.schedulers = file!.diskTasks.map(({ diskIndex }) => schedulers[diskIndex]!);
    this.askedNs = this.clock.nowNs;
    this.endBlock = Infinity;
    return null;
  }

  close(): readonly Peer[] {
    const { schedulers } = this;
    if (schedulers.length > 0) this.reservingGroup.admission.close(this.chosen.file, this.admitted.values());
    this.schedulers = NOBODY;
    return schedulers;
  }

  endRequest(request: Request): void {
    this.unfinished.get(request)?.letGo();
    this.unfinished.delete(request);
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
    const { counts } = this.reservingGroup.admission;
    counts.longestOpenNs = Math.max(counts.longestOpenNs, this.clock.nowNs - this.askedNs);
    super.chooseMovie(leadIn);
  }

  /** The reservation allows no release before the last deadline, so the lead-in begins only then. */
  override jump(toNs: number | undefined, leadIn: number): void {
    super.jump(toNs, leadIn);
    const waitNs = [...this.admitted.values()].reduce(
      (most, { state }) => Math.max(most, state.nextReleaseNs - this.clock.nowNs),
      0,
    );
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
    const state = this.admitted.get(request.diskIndex)?.state;
    state?.addRequest(this.clock.nowNs);
    if (state) this.unfinished.set(request, state);
    const { placement } = this.chosen.file;
    if (placement instanceof Recording && !placement.advance() && block + 1 < this.blocks) {
      this.endBlock = block + 1;
      this.reservingGroup.admission.counts.recordingsCutShort++;
    }
    return request;
  }

  protected override deadlineOf(block: number): number {
    return super.deadlineOf(block) + this.lagNs;
  }
}
