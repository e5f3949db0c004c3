import type { Peer, Request, Reservation } from '../../../machines/index.ts';
import type { Refusal } from '../../admission/verdict.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { Random } from '../../kernel/random.ts';
import { NS_PER_MS } from '../../units.ts';
import { Library, type Movie } from '../../workloads/library.ts';
import type { DiskRequest } from '../../workloads/request.ts';
import type { Placement } from '../../workloads/striping.ts';
import { MovieViewer, type Audience, type Seat } from '../../workloads/viewer.ts';
import type { Claim } from './disk-queues.ts';
import { Recording } from './recording.ts';
import { NO_SPACE, type Server } from './server.ts';
import type { Shelf, Title } from './shelf.ts';

/** What the viewers of one group share under Clockwise. */
interface Venue {
  readonly audience: Audience;
  readonly server: Server;
  readonly shelf: Shelf;
  readonly schedulers: readonly Peer[];
  readonly phaseNs: number | undefined;
}

/** The movie must be known for the test, before play begins. To the ordinary viewer it is then the only one there is. */
class Choice extends Library implements Placement {
  title!: Title;

  constructor() {
    super([], 0);
  }

  override choose(): Movie {
    return this.title.movie;
  }

  diskIndexOf(movie: Movie, block: number): number {
    return this.title.placement.diskIndexOf(movie, block);
  }

  sectorOf(movie: Movie, block: number): number {
    return this.title.placement.sectorOf(movie, block);
  }
}

const NOBODY: readonly Peer[] = [];

/** The ordinary viewer or recorder, with a reservation. */
export class ReservingViewer extends MovieViewer implements Reservation {
  schedulers = NOBODY;
  private readonly venue: Venue;
  private readonly clock: Clock;
  private readonly self: Peer;
  private readonly draw: Random;
  private readonly seat: Seat;
  private readonly choice: Choice;
  private claims: readonly Claim[] = [];
  private askedNs = 0;
  private wasRefused = false;
  /** How far the timetable is behind the ordinary viewer's. */
  private lagNs = 0;
  /** The first block for which a recording has no room. */
  private endBlock = Infinity;

  constructor(venue: Venue, client: Peer, random: Random, isPresent: boolean, seat: Seat = {}) {
    const choice = new Choice();
    const grid = venue.phaseNs === undefined ? seat.grid : undefined;
    super({ ...venue.audience, library: choice }, client, random, isPresent, { placement: choice, grid });
    this.venue = venue;
    this.clock = venue.audience.storage.clock;
    this.self = client;
    this.draw = random;
    this.seat = seat;
    this.choice = choice;
  }

  open(): Refusal | null {
    const { audience, server, shelf, schedulers } = this.venue;
    const title = shelf.titleOf(audience.library.choose(this.draw), this.seat.placement);
    const answer = title ? server.open(this.self, title) : NO_SPACE;
    this.wasRefused = !Array.isArray(answer);
    if (!Array.isArray(answer)) return answer;
    this.choice.title = title!;
    this.claims = answer;
    this.schedulers = title!.claims.map(({ diskIndex }) => schedulers[diskIndex]!);
    this.askedNs = this.clock.nowNs;
    this.endBlock = Infinity;
    return null;
  }

  close(): readonly Peer[] {
    const { schedulers } = this;
    if (schedulers.length > 0) this.venue.server.close(this.self, this.choice.title);
    this.schedulers = NOBODY;
    return schedulers;
  }

  override get isLetIn(): boolean {
    return this.venue.audience.isOpen;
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
    const { phaseNs, shelf } = this.venue;
    if (phaseNs === undefined) return super.joinMovie();
    const block = (shelf.width - (shelf.segments % shelf.width)) % shelf.width;
    super.chooseMovie(0);
    this.resumeAt(block + 1);
    this.lagNs = phaseNs;
    return block;
  }

  override chooseMovie(leadIn: number): void {
    const { counts } = this.venue.server;
    counts.longestOpenNs = Math.max(counts.longestOpenNs, this.clock.nowNs - this.askedNs);
    super.chooseMovie(leadIn);
  }

  /** The reservation allows no release before the last deadline, so the lead-in begins only then. */
  override jump(toNs: number | undefined, leadIn: number): void {
    super.jump(toNs, leadIn);
    const waitNs = this.claims.reduce((most, claim) => Math.max(most, claim.nextReleaseNs - this.clock.nowNs), 0);
    const stepNs = this.seat.grid?.periodNs ?? 1;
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
    const { placement } = this.choice.title;
    if (placement instanceof Recording && !placement.advance() && block + 1 < this.blocks) {
      this.endBlock = block + 1;
      this.venue.server.counts.recordingsCutShort++;
    }
    return this.lagNs === 0 ? request : Object.assign(request, { deadlineNs: request.deadlineNs + this.lagNs });
  }
}
