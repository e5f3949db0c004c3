/** The three seek times of a data sheet. */
export interface SeekFigures {
  readonly trackToTrackNs: number;
  readonly averageNs: number;
  readonly fullNs: number;
}

/**
 * Curves that rise from 0 to 1, the one with the highest mean first. An arm that only speeds up and brakes follows the
 * square root and one that coasts the straight line (Ruemmler and Wilkes 1994), and most drives lie between those two.
 * They use `Math.sqrt` alone because `Math.pow` may round differently on another machine.
 */
const SHAPES: readonly ((stroke: number) => number)[] = [
  (stroke) => Math.sqrt(Math.sqrt(Math.sqrt(stroke))),
  (stroke) => Math.sqrt(Math.sqrt(stroke)),
  Math.sqrt,
  (stroke) => stroke,
  (stroke) => stroke * stroke,
  (stroke) => stroke * stroke * stroke * stroke,
];

/** A mean takes at most this many distances, evenly spaced. */
const MAX_SAMPLES = 5000;

/** Seek curves for one arm, each a blend of two neighbouring shapes. */
export class SeekFit {
  private readonly cylinders: number;
  private readonly means: readonly number[];

  /**
   * `taper` is (outer − inner) / (outer + inner), of the sectors on a track. Makers average over all pairs of cylinders,
   * but random blocks lie more often on the long outer tracks, and so closer together. The weight of a distance here is
   * halfway between the two, so that either measurement is near the figure.
   */
  constructor(cylinders: number, taper: number) {
    this.cylinders = cylinders;
    const samples = Math.min(cylinders - 1, MAX_SAMPLES);
    const distances = Array.from({ length: samples }, (_, index) => 0.5 + ((index + 0.5) * (cylinders - 1)) / samples);
    const weights = distances.map((distance) => {
      const apart = distance / cylinders;
      const rest = 1 - apart;
      return rest * (1 + ((taper * taper) / 2) * ((rest * rest) / 3 - apart * apart));
    });
    const total = weights.reduce((sum, weight) => sum + weight);
    this.means = SHAPES.map(
      (shape) =>
        distances.reduce((sum, distance, at) => sum + weights[at]! * shape(this.strokeOf(distance)), 0) / total,
    );
  }

  /** The least and the greatest average that a curve between these ends can have. */
  averagesNs({ trackToTrackNs, fullNs }: SeekFigures): [number, number] {
    const spanNs = fullNs - trackToTrackNs;
    return [trackToTrackNs + spanNs * this.means.at(-1)!, trackToTrackNs + spanNs * this.means[0]!];
  }

  /** By distance in cylinders. The average must be within `averagesNs`. */
  curveNs({ trackToTrackNs, averageNs, fullNs }: SeekFigures): Float64Array {
    const { means, cylinders } = this;
    const spanNs = fullNs - trackToTrackNs;
    const mean = spanNs > 0 ? (averageNs - trackToTrackNs) / spanNs : 0;
    let index = 0;
    while (index < means.length - 2 && means[index + 1]! > mean) index++;
    const [upper, lower] = [SHAPES[index]!, SHAPES[index + 1]!];
    const share = (mean - means[index + 1]!) / (means[index]! - means[index + 1]!);
    const curve = new Float64Array(cylinders);
    for (let distance = 1; distance < cylinders; distance++) {
      const stroke = this.strokeOf(distance);
      curve[distance] = Math.round(trackToTrackNs + spanNs * (share * upper(stroke) + (1 - share) * lower(stroke)));
    }
    return curve;
  }

  /** 0 for a seek of one cylinder, and 1 for the longest. */
  private strokeOf(distance: number): number {
    return (distance - 1) / (this.cylinders - 2);
  }
}
