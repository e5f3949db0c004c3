import type { Peer, Request, Segments } from '../../../machines/index.ts';
import { below, type Random } from '../../kernel/random.ts';
import type { Movie } from './library.ts';
import type { Placement } from './placements.ts';
import { nextPoint, type Grid } from './release.ts';
import type { StreamPlacement, ViewerGroup } from './viewer.ts';

/** The arithmetic behind one camera. Its segments follow one another, from a random place of its own. */
export class CameraSegments implements Segments {
  readonly isPresentAtStart: boolean;
  private readonly viewerGroup: ViewerGroup;
  private readonly client: Peer;
  private readonly random: Random;
  private readonly placement: Placement;
  private readonly grid: Grid | undefined;
  private readonly recording: Movie;
  private readonly periodNs: number;
  private readonly maxWaiting: number;
  private completeNs = 0;
  private written = 0;

  constructor(
    viewerGroup: ViewerGroup,
    client: Peer,
    random: Random,
    { isPresent, maxWaiting }: { readonly isPresent: boolean; readonly maxWaiting: number },
    own: StreamPlacement = {},
  ) {
    this.isPresentAtStart = isPresent;
    this.viewerGroup = viewerGroup;
    this.client = client;
    this.random = random;
    this.placement = own.placement ?? viewerGroup.placement;
    this.grid = own.grid;
    this.recording = { ...viewerGroup.library.movies[0]!, layoutKey: below(random, 2 ** 30) };
    this.periodNs = this.recording.timetable.dueNs(1);
    this.maxWaiting = maxWaiting;
  }

  get isLetIn(): boolean {
    return this.viewerGroup.isOpen;
  }

  begin(isUnderWay: boolean): void {
    const { nowNs } = this.viewerGroup.storage.clock;
    if (this.grid) this.completeNs = nextPoint(this.grid, nowNs + (isUnderWay ? 0 : Math.ceil(this.periodNs / 2)));
    else this.completeNs = nowNs + (isUnderWay ? below(this.random, this.periodNs) : this.periodNs);
  }

  timeLeftNs(): number {
    return this.completeNs - this.viewerGroup.storage.clock.nowNs;
  }

  write(): Request {
    const { placement, recording } = this;
    const block = this.written++;
    return this.viewerGroup.storage.submit({
      client: this.client,
      layout: placement,
      file: recording,
      offset: block * placement.unitSectors,
      bytes: recording.timetable.bytesOf(0),
      isWrite: true,
      deadlineNs: this.completeNs + this.maxWaiting * this.periodNs - 1,
      block,
    });
  }
}
