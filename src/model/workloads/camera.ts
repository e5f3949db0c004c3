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

  private readonly placement: Placement;
  private readonly grid: Grid | undefined;
  private readonly recording: Movie;
  private readonly periodNs: number;
  private readonly maxWaiting: number;
  private completeNs: number;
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

    this.placement = own.placement ?? viewerGroup.placement;
    this.grid = own.grid;
    this.recording = { ...viewerGroup.library.movies[0]!, layoutKey: below(random, 2 ** 30) };
    this.periodNs = this.recording.timetable.dueNs(1);
    this.maxWaiting = maxWaiting;
    this.completeNs = this.grid ? nextPoint(this.grid, 0) : below(random, this.periodNs);
  }

  get isLetIn(): boolean {
    return this.viewerGroup.isOpen;
  }

  begin(): void {
    const { nowNs } = this.viewerGroup.storage.clock;
    this.completeNs = this.grid ? nextPoint(this.grid, nowNs + Math.ceil(this.periodNs / 2)) : nowNs + this.periodNs;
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
