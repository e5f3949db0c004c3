import { NS_PER_MS } from '../../common/units.ts';

import type { Counts } from './distribution.ts';

/** In milliseconds. All are 0 if nothing was measured. */
export interface Spread {
  readonly mean: number;
  readonly p50: number;
  readonly p95: number;
  readonly p99: number;
  readonly p999: number;
  readonly max: number;
}

const BUCKET_BITS = 7;
const BUCKETS = 1 << BUCKET_BITS;

const float = new Float32Array(1);
const bits = new Int32Array(float.buffer);

/**
 * Times in fixed memory. The mean and the maximum are exact, and a percentile is within 0.4%. A time's bucket is the
 * exponent and the first bits of its floating-point form. An octave is allocated when first used, because a server has
 * one histogram for each of up to 60,000 disks.
 */
export class Histogram {
  count = 0;
  private sumNs = 0;
  private minNs = Infinity;
  private maxNs = 0;
  private readonly octaves: (Float64Array | undefined)[] = [];

  record(timeNs: number): void {
    this.count++;
    this.sumNs += timeNs;
    if (timeNs < this.minNs) this.minNs = timeNs;
    if (timeNs > this.maxNs) this.maxNs = timeNs;
    float[0] = timeNs + 1;
    const octave = (bits[0]! >> 23) - 127;
    while (this.octaves.length <= octave) this.octaves.push(undefined);
    (this.octaves[octave] ??= new Float64Array(BUCKETS))[(bits[0]! >> (23 - BUCKET_BITS)) & (BUCKETS - 1)]!++;
  }

  spread(): Spread {
    if (this.count === 0) return { mean: 0, p50: 0, p95: 0, p99: 0, p999: 0, max: 0 };
    const toMs = (timeNs: number): number => Math.round(timeNs) / NS_PER_MS;
    return {
      mean: toMs(this.sumNs / this.count),
      p50: toMs(this.percentileNs(500)),
      p95: toMs(this.percentileNs(950)),
      p99: toMs(this.percentileNs(990)),
      p999: toMs(this.percentileNs(999)),
      max: toMs(this.maxNs),
    };
  }

  counts(): Counts {
    return this.octaves.flatMap((counts = new Float64Array(0), octave) =>
      [...counts].flatMap((count, bucket) =>
        count === 0 ? [] : [[Math.round(this.middleNs(octave, bucket)) / NS_PER_MS, count] as const],
      ),
    );
  }

  private middleNs(octave: number, bucket: number): number {
    return Math.min(this.maxNs, Math.max(this.minNs, 2 ** octave * (1 + (bucket + 0.5) / BUCKETS) - 1));
  }

  private percentileNs(perMille: number): number {
    let rank = Math.ceil((this.count * perMille) / 1000);
    for (const [octave, counts] of this.octaves.entries()) {
      for (const [bucket, count] of counts?.entries() ?? []) {
        if ((rank -= count) <= 0) return this.middleNs(octave, bucket);
      }
    }
    return this.maxNs;
  }
}
