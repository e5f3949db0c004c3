import type { Cache } from '../../../machines/drive/ports.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { Access, ArmAndPlatters, Conditions } from './arm.ts';
import type { CacheModel } from './buffer-model.ts';
import { sectorsIn } from './drive.ts';
import type { Location, SectorMap } from './geometry.ts';
import { MediaTransfer, type Run } from './media-transfer.ts';
import { Segments, type Segment } from './segments.ts';

export const endOf = ({ sector, bytes }: Access): number => sector + sectorsIn(bytes);

const isOneTrack = (a: Location, b: Location): boolean => a.cylinder === b.cylinder && a.head === b.head;

/**
 * One disk's cache, and the accesses that fill it. Read-ahead is worked out when it starts, and how far it has come is
 * read off the clock when somebody asks.
 */
export class DiskCache implements Cache {
  wantsMore = false;
  readAheadNs = 0;
  isFailed = false;
  /** Of the read or the read-ahead that began last. */
  readonly mediaTransfer = new MediaTransfer();
  /** How many sectors of that read were in the cache. */
  cachedSectors = 0;
  private isReadingAhead = false;
  /** The segment of the last read, how far that read goes, and where read-ahead is to stop. */
  private segment: Segment | undefined = undefined;
  private read: Access | undefined = undefined;
  private limit = 0;
  /** When read-ahead last stopped, and the run that it was on. Within that instant it can go on with no turn lost. */
  private stoppedNs = NaN;
  private stoppedOn: Run | undefined = undefined;
  private lastWritten: Segment | undefined = undefined;
  private readonly segments: Segments;
  private readonly model: CacheModel;
  private readonly layout: SectorMap;
  private readonly arm: ArmAndPlatters;
  private readonly clock: Clock;

  constructor(model: CacheModel, layout: SectorMap, arm: ArmAndPlatters, clock: Clock) {
    this.segments = new Segments(model);
    this.model = model;
    this.layout = layout;
    this.arm = arm;
    this.clock = clock;
  }

  /** The segment from which a read can start. */
  find({ sector }: Access): Segment | undefined {
    if (!this.model.keepsData) return undefined;
    if (this.isReadingAhead) this.catchUp();
    const found = this.segments.find(sector);
    if (found !== undefined) return found;
    const isUnderHead = this.isReadingAhead || this.stoppedNs === this.clock.nowNs;
    return this.model.hasAlmostHits && isUnderHead && this.segment?.end === sector ? this.segment : undefined;
  }

  isReadingAheadBeside(segment: Segment | undefined): boolean {
    return this.isReadingAhead && segment !== this.segment;
  }

  /** A read that is wholly in this segment. */
  serve(read: Access, segment: Segment): void {
    const goesOn = this.isReadingAhead && segment === this.segment;
    this.segments.use(segment);
    if (this.model.sentData === 'dropped') segment.start = endOf(read);
    if (this.isReadingAhead && !goesOn) return;
    const limit = this.limitAfter(read, segment);
    this.wantsMore = goesOn ? limit > this.limit : this.model.readsAheadAfterHit && limit > segment.end;
    if (!this.wantsMore) return;
    if (!goesOn) this.stoppedOn = undefined;
    this.segment = segment;
    this.limit = limit;
    segment.isWritten = false;
  }

  beginRead(read: Access): void {
    const found = this.find(read);
    const segment = found ?? this.segments.claim(read.sector);
    const end = endOf(read);
    this.segments.use(segment);
    this.cachedSectors = segment.end - read.sector;
    this.mediaTransfer.clear();
    if (found !== undefined && found === this.segment) this.readOn(end);
    else this.access(Math.min(segment.end, end - 1), end, false, { via: read.via, mediaTransfer: this.mediaTransfer });
    this.segment = segment;
    this.read = read;
  }

  beginWrite(write: Access, isJoined: boolean, conditions: Conditions): void {
    this.access(write.sector, endOf(write), true, conditions);
    this.lastWritten = this.segments.write(write.sector, endOf(write), isJoined ? this.lastWritten : undefined);
    this.read = undefined;
  }

  fill(): void {
    const { segment, read } = this;
    if (segment === undefined || read === undefined || !this.model.keepsData) return;
    segment.isWritten = false;
    segment.extendTo(endOf(read));
    this.limit = this.limitAfter(read, segment);
    if (this.model.sentData === 'dropped') segment.start = endOf(read);
    this.wantsMore = this.limit > segment.end;
  }

  startReadAhead(): void {
    this.mediaTransfer.clear();
    this.readOn(this.limit);
    this.readAheadNs = this.arm.seekNs + this.arm.rotationNs + this.arm.mediaNs;
    this.isReadingAhead = true;
  }

  stopReadAhead(): void {
    this.catchUp();
    this.isReadingAhead = false;
    this.stoppedNs = this.clock.nowNs;
    this.stoppedOn = this.mediaTransfer.runAt(this.stoppedNs);
    this.arm.place(this.stoppedOn);
  }

  setFailed(isFailed: boolean): void {
    this.isFailed = isFailed;
    this.wantsMore = false;
    this.segments.clear();
  }

  private catchUp(): void {
    this.segment!.extendTo(this.mediaTransfer.reachedBy(this.clock.nowNs));
  }

  /** Reads from the end of the last read's segment, without a break if read-ahead was there just now. */
  private readOn(end: number): void {
    const { arm, mediaTransfer, stoppedOn: run } = this;
    const { nowNs } = this.clock;
    const conditions = { mediaTransfer, isInOrder: true };
    if (run === undefined || this.stoppedNs !== nowNs)
      return this.access(Math.min(this.segment!.end, end - 1), end, false, conditions);
    const startNs = Math.round(run.startNs);
    arm.pass(Math.min(run.sector, end - 1), end, false, startNs, conditions);
    arm.mediaNs = Math.max(0, startNs + arm.seekNs + arm.rotationNs + arm.mediaNs - nowNs);
    arm.seekNs = arm.rotationNs = 0;
    this.stoppedOn = undefined;
    this.wantsMore = false;
  }

  private access(first: number, end: number, isWrite: boolean, conditions: Conditions): void {
    const { nowNs } = this.clock;
    // A change of track that read-ahead had begun is finished first.
    const delayNs = Math.max(0, (this.stoppedOn?.arrivedNs ?? 0) - nowNs);
    this.arm.pass(first, end, isWrite, nowNs, conditions, delayNs);
    this.stoppedOn = undefined;
    this.wantsMore = false;
  }

  private limitAfter(read: Access, segment: Segment): number {
    const { readAhead, maxReadAheadSectors, segmentSectors, sentData } = this.model;
    const { layout } = this;
    const end = endOf(read);
    if (readAhead === 'none' || end >= layout.sectors) return end;
    if (readAhead === 'next-track') {
      const next = layout.locate(end);
      const trackEnd = this.endOfStretch(end, layout.sectors, (place) => isOneTrack(place, next));
      const beganEarlier = !isOneTrack(layout.locate(segment.start), next);
      return Math.min(layout.sectors, trackEnd + (beganEarlier ? next.sectorsPerTrack : 0));
    }
    const room = (sentData === 'kept' ? read.sector : end) + segmentSectors;
    const limit = Math.min(layout.sectors, room, end + maxReadAheadSectors);
    if (readAhead === 'segment') return limit;
    const last = layout.locate(end - 1);
    return this.endOfStretch(end, limit, (place) =>
      readAhead === 'track' ? isOneTrack(place, last) : place.cylinder === last.cylinder,
    );
  }

  private endOfStretch(first: number, limit: number, belongs: (place: Location) => boolean): number {
    let sector = first;
    while (sector < limit) {
      const place = this.layout.locate(sector);
      if (!belongs(place)) return sector;
      sector += place.sectorsLeft;
    }
    return limit;
  }
}
