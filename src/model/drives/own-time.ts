import type { Pace } from '../../../machines/drive/ports.ts';
import type { Clock } from '../../kernel/kernel.ts';

/**
 * The time by which a drive's platters turn and its arm moves. It runs slow while the drive does, so a slowed drive
 * finds each sector where a sound one would. Until then it is the simulation's time.
 */
export class OwnTime implements Clock, Pace {
  slowdown = 1;
  /** When the pace last changed, by each clock. */
  private realFromNs = 0;
  private ownFromNs = 0;
  private readonly real: Clock;

  constructor(real: Clock) {
    this.real = real;
  }

  get nowNs(): number {
    return this.at(this.real.nowNs);
  }

  at(realNs: number): number {
    return this.ownFromNs + Math.round((realNs - this.realFromNs) / this.slowdown);
  }

  set(slowdown: number): void {
    this.ownFromNs = this.nowNs;
    this.realFromNs = this.real.nowNs;
    this.slowdown = slowdown;
  }

  /** It rounds the end and not the length, or roundings would add up to a missed sector. */
  realNs(ownNs: number): number {
    const endNs = this.realFromNs + Math.round(this.slowdown * (this.nowNs + ownNs - this.ownFromNs));
    return Math.max(0, endNs - this.real.nowNs);
  }
}
