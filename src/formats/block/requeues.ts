import { TRACE_SECTOR_BYTES, type BlockRequest } from './vocabulary.ts';

/** A prime, so that evenly spaced addresses do not share a few slots. */
const SLOTS = 65_521;

const slotOf = (offsetBytes: number): number => (offsetBytes / TRACE_SECTOR_BYTES) % SLOTS;

/** A request that the driver hands back (R) is issued (D) once more. This tells such a repeat from a new request. */
export class Requeues {
  /** The offsets issued lately. A request may be handed back before it was issued, and its D is then its first. */
  private readonly issued = new Float64Array(SLOTS).fill(-1);
  private readonly waiting = new Set<string>();

  handBack(device: string, offsetBytes: number): void {
    if (this.waiting.size === SLOTS) this.waiting.clear();
    if (this.issued[slotOf(offsetBytes)] === offsetBytes) this.waiting.add(`${device} ${offsetBytes}`);
  }

  /** False for a repeat. */
  issue({ device, offsetBytes }: BlockRequest): boolean {
    this.issued[slotOf(offsetBytes)] = offsetBytes;
    return this.waiting.size === 0 || !this.waiting.delete(`${device} ${offsetBytes}`);
  }
}
