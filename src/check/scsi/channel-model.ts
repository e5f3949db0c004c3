import type { ChannelSettings } from '../../model/server/description.ts';
import type { ChosenProtocol } from '../../script/parts/own-protocol.ts';
import type { Machines } from '../../systems/index.ts';
import type { ParsedSearch } from './options.ts';

/** The lengths of a channel's timers. The search does not go by them, except as its assumptions say. */
export interface Times {
  readonly channels: ChannelSettings;
  readonly smallestBytes: number;
  readonly readBytes: number;
  readonly writeBytes: number;
  /** Infinite if the drive gives no bound. */
  readonly fetchNs: number;
  /** They are a scenario's, and not those of a default channel. */
  readonly areReal: boolean;
  /** They cover all that may happen in a run, so a wait has a bound in time. */
  readonly areComplete: boolean;
  /** Where they do not meet A2: a gap still cannot end until so many commands and statuses have. */
  readonly gapTenures?: number;
  /** Where they do not meet A4: the host still reacts before the next use of the bus has ended. */
  readonly hasQuickHost?: boolean;
}

/**
 * `devices` puts off what acts only through arbitration, and is sound for any protocol over the shipped bus, disks and
 * schedulers. `shipped` also knows when the shipped protocols look at arrivals. `tight` also takes tokens to be alike, and stores
 * no state that has only one way on.
 */
export type Reduction = 'none' | 'devices' | 'shipped' | 'tight';

/** One channel to check. */
export interface ChannelUnderTest {
  readonly search: ParsedSearch;
  readonly machines: Machines;
  readonly protocol: ChosenProtocol | undefined;
  /** It has a protocol, or a chart, that is not a shipped one. */
  readonly hasOwnCharts: boolean;
  readonly times: Times;
  readonly reduction: Reduction;
  /**
   * Whether requests are told apart. If not, all those of a disk are one, which is exact where they are all reads that
   * are served in order, and makes the search several times faster.
   */
  readonly tellsRequestsApart: boolean;
  /** A request's `diskIndex` is that of the first channel. A protocol, or a chart of a server with others, could meet any. */
  readonly knowsDiskIndex: boolean;
  /** Shared by all the networks of this check. */
  readonly actorNumbers: Map<string, number>;
}

export const isSliced = ({ arbitration }: Pick<ParsedSearch, 'arbitration'>): boolean =>
  arbitration === 'time-slice' || arbitration === 'tdm';

/** Under `time-slice` and `tdm`. With more, the search would meet the same interleavings many times over. */
export const SLICES_PER_TRANSFER = 2;
