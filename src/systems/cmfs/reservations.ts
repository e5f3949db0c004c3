import { grouped } from '../../common/printable.ts';
import { isRefusal, type Refusal } from '../../model/admission/verdict.ts';
import { minimalWas, type Demand, type Mix } from './admission/was.ts';
import type { Config } from './config.ts';

/** Planning one operation visits them all. */
const MAX_SESSIONS_ON_DISK = 2000;

const TOO_MANY: Refusal = {
  condition: 'limit',
  excess: 1,
  unit: 'sessions',
  message: `one disk may have at most ${grouped(MAX_SESSIONS_ON_DISK)} sessions`,
};

/** The acceptance test's table for one disk: the sessions that it has accepted, whether or not they have started. */
export class Reservations {
  private readonly counts = new Map<Demand, number>();
  private sessions = 0;
  /** They stand until the sessions change, so many requests of one kind are tested once. */
  private readonly refusals = new Map<Demand, Refusal>();
  private readonly config: Config;
  private readonly bufferBytes: number;
  private readonly prefix: string;
  private readonly noPromise: Refusal | undefined;

  constructor(config: Config, diskIndex: number) {
    this.config = config;
    this.prefix = config.refusalPrefix(diskIndex);
    this.bufferBytes = config.bufferBytes(diskIndex);
    this.noPromise = config.disks[diskIndex]!.bounds.refusal;
  }

  get mix(): Mix {
    return this.counts;
  }

  /** The acceptance test: why one more session cannot be had, if it cannot. */
  refusalOf(demand: Demand): Refusal | undefined {
    if (this.sessions >= MAX_SESSIONS_ON_DISK) return TOO_MANY;
    if (!this.config.promises) return undefined;
    const known = this.noPromise ?? this.refusals.get(demand);
    if (known) return known;
    const was = minimalWas(new Map(this.counts).set(demand, (this.counts.get(demand) ?? 0) + 1), this.bufferBytes);
    if (!isRefusal(was)) return undefined;
    const refusal = { ...was, message: this.prefix + was.message };
    this.refusals.set(demand, refusal);
    return refusal;
  }

  add(demand: Demand): void {
    this.change(demand, 1);
  }

  release(demand: Demand): void {
    this.change(demand, -1);
  }

  private change(demand: Demand, by: number): void {
    const count = (this.counts.get(demand) ?? 0) + by;
    if (count === 0) this.counts.delete(demand);
    else this.counts.set(demand, count);
    this.sessions += by;
    this.refusals.clear();
  }
}
