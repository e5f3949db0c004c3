// The plain figures that drives are made from. Times are nanoseconds, sizes bytes and rates bytes a second.

/** The figures of a drive's moving parts. */
export interface Motion {
  readonly turnNs: number;
  readonly heads: number;
  /** By distance in cylinders. */
  readonly seekNs: Float64Array;
  readonly headSwitchNs: number;
  /** Added when a write moves the arm or changes head. */
  readonly writeSettleNs: number;
  /** A step to the next cylinder inside one access; by default the seek of one cylinder. */
  readonly cylinderSwitchNs?: number;
  /** The access starts at whichever wanted sector of a track comes first. */
  readonly zeroLatency?: { readonly reads: boolean; readonly writes: boolean };
}

/** How a drive with an arm orders its own queue. */
export interface QueueFigures {
  /** How many commands have their place in the order fixed, the one on the media included. */
  readonly committed?: number | undefined;
  /** What the drive adds to its estimate of a seek, so that it does not miss the sector narrowly and lose a turn. */
  readonly seekMargin?: number | undefined;
  /** A command that has waited for this long goes next. */
  readonly maxAge?: number | undefined;
}

/** What a maker publishes of a rotating drive. */
export interface DataSheet {
  readonly capacity: number;
  readonly rpm: number;
  /** For reads, with settling and without the controller's overhead. */
  readonly trackToTrackSeek: number;
  readonly averageSeek: number;
  readonly fullSeek: number;
  /** Sustained, so changes of track are counted. */
  readonly innerRate: number;
  readonly outerRate: number;
  readonly heads?: number;
  readonly headSwitch?: number;
  /** How much longer a seek is before a write. */
  readonly writeSettle?: number;
  /** A drive with none of the next three has no cache. */
  readonly cacheSize?: number | undefined;
  readonly writeCache?: boolean | undefined;
  /** How many writes the cache holds and reorders, if the drive has a queue. */
  readonly cachedWrites?: number | undefined;
  readonly queue?: QueueFigures | undefined;
}

/** What a maker publishes of a flash drive. */
export interface FlashSheet {
  readonly capacity: number;
  /** Of one random request of 4 KiB on an idle drive. */
  readonly readLatency: number;
  readonly writeLatency?: number;
  readonly readRate: number;
  readonly writeRate?: number;
  /** The most small random requests a second, with a deep queue. */
  readonly readIops?: number | undefined;
  readonly writeIops?: number | undefined;
  /** Among how many units, such as dies, the addresses are spread. Each serves one request at a time. */
  readonly readUnits?: number | undefined;
  readonly writeUnits?: number | undefined;
  /** With this key, true or false, the drive also reads ahead. */
  readonly writeCache?: boolean | undefined;
}
