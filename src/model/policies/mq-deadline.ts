import type { z } from 'zod';
import { whole } from '../../common/fields.ts';
import { time } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { shippedPolicy, type PolicyQueue, type Queued } from './policy.ts';
import { SortedRequests } from './sorted-requests.ts';

// The names and the defaults are those of Linux 6.1.
const parameters = {
  readExpire: time().prefault('500 ms').describe('the age at which a read begins the next batch'),
  writeExpire: time().prefault('5 s').describe('the same for a write'),
  fifoBatch: whole(1, 1_000_000).default(16).describe('the most requests in a batch'),
  writesStarved: whole(0, 1_000_000).default(2).describe('how many batches of reads may pass waiting writes'),
};

type Parameters = z.output<z.ZodObject<typeof parameters>>;

/** The reads, or the writes. */
class Direction {
  /** Where a batch goes on: what lay next above the last request when that was taken. */
  cursor: Queued | undefined = undefined;
  private readonly byAge = SortedRequests.byArrival();
  private readonly bySector = SortedRequests.bySector();
  private readonly expireNs: number;

  constructor(expireNs: number) {
    this.expireNs = expireNs;
  }

  get size(): number {
    return this.byAge.size;
  }

  add(request: Queued): void {
    this.byAge.add(request);
    this.bySector.add(request);
  }

  firstOfBatch(nowNs: number): Queued {
    const oldest = this.byAge.first();
    return nowNs - oldest.issuedNs >= this.expireNs ? oldest : (this.cursor ?? oldest);
  }

  take(request: Queued): Queued {
    this.cursor = this.bySector.after(request);
    this.byAge.remove(request);
    return this.bySector.remove(request);
  }
}

class MqDeadline implements PolicyQueue {
  private readonly reads: Direction;
  private readonly writes: Direction;
  private current: Direction;
  private inBatch = 0;
  private writesPassed = 0;
  private readonly clock: Clock;
  private readonly parameters: Parameters;

  constructor(clock: Clock, given: Parameters) {
    this.reads = this.current = new Direction(given.readExpire);
    this.writes = new Direction(given.writeExpire);
    this.clock = clock;
    this.parameters = given;
  }

  get size(): number {
    return this.reads.size + this.writes.size;
  }

  add(request: Queued): void {
    (request.isWrite ? this.writes : this.reads).add(request);
  }

  next(): Queued {
    const { cursor } = this.current;
    if (cursor !== undefined && this.inBatch++ < this.parameters.fifoBatch) return this.current.take(cursor);
    const { reads, writes } = this;
    const takesWrites = reads.size === 0 || (writes.size > 0 && this.writesPassed++ >= this.parameters.writesStarved);
    if (takesWrites) this.writesPassed = 0;
    this.current = takesWrites ? writes : reads;
    this.inBatch = 1;
    return this.current.take(this.current.firstOfBatch(this.clock.nowNs));
  }
}

/** Despite its name it knows nothing of a stream's deadlines: a request expires a fixed time after it arrives. */
export const mqDeadline = shippedPolicy({
  summary: "Linux's default for disks: upward batches of reads or of writes, begun at a request that has expired",
  parameters,
  createQueue: ({ clock }, given) => new MqDeadline(clock, given),
});
