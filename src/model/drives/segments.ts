/** One run of consecutive sectors in a drive's cache. */
export class Segment {
  start = 0;
  end = 0;
  isWritten = false;
  lastUse = 0;
  /** Sectors from here on are promised to a command, and may not be overwritten. */
  pinned = Infinity;
  private readonly size: number;

  constructor(size: number) {
    this.size = size;
  }

  /** A segment is a ring: new sectors take the place of its oldest. */
  extendTo(end: number): void {
    this.end = Math.max(this.end, end);
    this.start = Math.max(this.start, Math.min(this.pinned, this.end - this.size));
  }

  emptyAt(sector: number): void {
    this.start = this.end = sector;
    this.pinned = Infinity;
  }
}

export interface SegmentRules {
  readonly segments: number;
  readonly segmentSectors: number;
  /** One segment is for writes alone, and no read looks in it. */
  readonly hasWriteSegment: boolean;
  readonly hitsOnWrittenData: boolean;
}

/** Which sectors a drive's cache holds. The segment that was used least recently is the first to go. */
export class Segments {
  private readonly shared: readonly Segment[];
  private readonly forWrites: Segment | undefined;
  private readonly hitsOnWrittenData: boolean;
  private uses = 0;

  constructor({ segments, segmentSectors, hasWriteSegment, hitsOnWrittenData }: SegmentRules) {
    const all = Array.from({ length: segments }, () => new Segment(segmentSectors));
    this.forWrites = hasWriteSegment && segments > 1 ? all.pop() : undefined;
    this.shared = all;
    this.hitsOnWrittenData = hitsOnWrittenData;
  }

  /** The segment that has this sector, and the most after it. */
  find(sector: number): Segment | undefined {
    let best: Segment | undefined;
    for (const segment of this.shared) {
      if (sector < segment.start || sector >= segment.end || (segment.isWritten && !this.hitsOnWrittenData)) continue;
      if (best === undefined || segment.end > best.end) best = segment;
    }
    return best;
  }

  use(segment: Segment): void {
    segment.lastUse = ++this.uses;
    segment.pinned = Infinity;
  }

  /** An empty segment, for a read that starts at this sector. */
  claim(sector: number): Segment {
    let oldest = this.shared[0]!;
    for (const segment of this.shared) if (segment.lastUse < oldest.lastUse) oldest = segment;
    oldest.emptyAt(sector);
    oldest.isWritten = false;
    this.use(oldest);
    return oldest;
  }

  /** Keeps a write's data, and drops every segment that has older copies of it. */
  write(first: number, end: number, joined?: Segment): Segment {
    for (const segment of this.shared) if (segment.start < end && first < segment.end) this.drop(segment);
    const segment = this.forWrites ?? joined ?? this.claim(first);
    if (segment.end !== first) segment.emptyAt(first);
    segment.isWritten = true;
    segment.extendTo(end);
    return segment;
  }

  clear(): void {
    for (const segment of this.shared) this.drop(segment);
  }

  private drop(segment: Segment): void {
    segment.emptyAt(0);
    segment.lastUse = 0;
  }
}
