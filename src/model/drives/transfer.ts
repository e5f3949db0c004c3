import type { Overlap, TargetTiming } from '../../../machines/drive/ports.ts';
import type { Mechanics, Request } from '../../../machines/index.ts';
import type { BusTime, Drive } from './drive.ts';

/** When a read's data crosses the bus. The last two are Reddy and Wyllie 1994, section 4.4. */
export const TRANSFERS = ['after-media', 'overlapped', 'unbuffered'] as const;
export type Transfer = (typeof TRANSFERS)[number];

/** The overlap of a drive with no firmware, which knows only how long the media and the bus take. */
class EvenOverlap implements Overlap, TargetTiming {
  readonly decodes = false;
  fillNs = 0;
  streamNs = 0;
  private planned: Request | undefined = undefined;
  private readonly mechanics: Mechanics;
  private readonly isBuffered: boolean;
  private readonly busNs: BusTime;

  constructor(mechanics: Mechanics, isBuffered: boolean, busNs: BusTime) {
    this.mechanics = mechanics;
    this.isBuffered = isBuffered;
    this.busNs = busNs;
  }

  plan(read: Request, mediaNs: number): void {
    this.planned = read;
    this.streamNs = this.isBuffered ? Math.min(mediaNs, this.busNs(read)) : mediaNs;
    this.fillNs = mediaNs - this.streamNs;
  }

  overheadNs(): number {
    return 0;
  }

  /** With no buffer there is one request at the disk, and it passes the head only while it has the bus. */
  dataNs(request: Request): number {
    if (this.isBuffered || request.isWrite) return 0;
    return request === this.planned ? this.streamNs : this.mechanics.mediaNs;
  }
}

export function withTransfer(drive: Drive, transfer: Transfer): Drive {
  if (transfer === 'after-media') return drive;
  const isBuffered = transfer === 'overlapped';
  return {
    ...drive,
    // A bus that is held at the media's rate keeps other disks waiting for longer than admission tests reckon.
    ...(!isBuffered && { segments: 1, bounds: undefined }),
    createMechanics(clock, random, startCylinder, busNs = () => 0) {
      const mechanics = drive.createMechanics(clock, random, startCylinder);
      const overlap = new EvenOverlap(mechanics, isBuffered, busNs);
      return Object.assign(mechanics, { electronics: { overlap, target: overlap } });
    },
  };
}
