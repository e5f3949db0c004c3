import type { Location } from './geometry.ts';

/** Sectors that pass under one head without a break. */
export class Run {
  cylinder = 0;
  head = 0;
  sector = 0;
  end = 0;
  /** When the head is on the track, and when the first sector reaches it. */
  arrivedNs = 0;
  startNs = 0;
  sectorNs = 0;
  /** With zero latency the later sectors were read first, so all are in by this time. */
  endsByNs = Infinity;

  readNs(sector: number): number {
    return Math.min(this.endsByNs, this.startNs + (sector - this.sector + 1) * this.sectorNs);
  }
}

/** When each sector of one read reaches the buffer, as a few straight lines in place of an event for each sector. */
export class MediaTransfer {
  /** The first `length` of them. The rest are left from earlier reads, to be used again. */
  private readonly runs: Run[] = [];
  private length = 0;

  /** Begins another read. The runs of the last one stay as they are until the first `add`. */
  clear(): void {
    this.length = 0;
  }

  /** The caller sets the times. */
  add({ cylinder, head }: Location, sector: number, count: number): Run {
    if (this.length === this.runs.length) this.runs.push(new Run());
    const run = this.runs[this.length++]!;
    run.cylinder = cylinder;
    run.head = head;
    run.sector = sector;
    run.end = sector + count;
    return run;
  }

  /** When a sector and all before it are in. One that lies before the passage was in all along. */
  readNs(sector: number): number {
    for (let index = 0; index < this.length; index++) {
      const run = this.runs[index]!;
      if (sector < run.end) return sector < run.sector ? -Infinity : run.readNs(sector);
    }
    return Infinity;
  }

  /** The run that the head is on, or on its way to. */
  runAt(timeNs: number): Run {
    for (let index = 0; index < this.length - 1; index++) {
      const run = this.runs[index]!;
      if (run.readNs(run.end - 1) > timeNs + 1) return run;
    }
    return this.runs[this.length - 1]!;
  }

  /** The first sector that is not in by this time, which was rounded to a nanosecond. */
  reachedBy(timeNs: number): number {
    const { sector, end, startNs, sectorNs } = this.runAt(timeNs);
    return Math.min(end, sector + Math.max(0, Math.floor((timeNs + 1 - startNs) / sectorNs)));
  }

  /** The earliest time at which a transfer from `first` can start and never wait for the media. */
  unstarvedFromNs(first: number, busSectorNs: number): number {
    const last = this.runs[this.length - 1]!;
    let latestNs = last.readNs(last.end - 1) - (last.end - 1 - first) * busSectorNs;
    for (let index = 0; index < this.length; index++) {
      const run = this.runs[index]!;
      if (run.end <= first) continue;
      // On a straight line the worst sector is at one end.
      const from = Math.max(first, run.sector);
      const knee = run.sector + Math.floor((run.endsByNs - run.startNs) / run.sectorNs) - 1;
      const to = Math.max(from, Math.min(run.end - 1, knee));
      const fromNs = run.readNs(from) - (from - first) * busSectorNs;
      latestNs = Math.max(latestNs, fromNs, run.readNs(to) - (to - first) * busSectorNs);
    }
    return latestNs;
  }
}
