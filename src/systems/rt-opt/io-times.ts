import type { Request } from '../../../machines/index.ts';
import { grouped } from '../../common/printable.ts';
import type { Random } from '../../kernel/random.ts';
import { forEachDisk, requestBound, type DiskOnBus, type RequestBound } from '../../model/admission/request-bound.ts';
import { isKnown, largestAmong, sharesBus, transfersOf, UNKNOWN_SIZES } from '../../model/admission/transfers.ts';
import { isRefusal, type Refusal } from '../../model/admission/verdict.ts';
import type { Bounds, Drive } from '../../model/drives/drive.ts';
import type { Largest, ServerDescription } from '../../model/server/description.ts';
import type { RtOptParameters } from './keys.ts';

/** The time that the schedule gives each request on one disk: the paper's I/O time. */
export interface IoTimes {
  /** Why a request's time has no bound; null if it has one. */
  readonly unbounded: Refusal | null;
  readonly marginNs: number;
  /** An inline drive's times are drawn beforehand, and the mechanism is told them. */
  readonly areDrawn: boolean;
  /** Gives a request's planned time, with draws from this stream. */
  planner(random: Random): (bytes: number, isWrite: boolean) => number;
  /** The drawn part of a planned time. */
  drawnNs(plannedNs: number, bytes: number, isWrite: boolean): number;
  meanNs(bytes: number): number;
  /** Throws if a script makes a request that is larger than the promise allowed for. */
  check(bytes: number, isWrite: boolean): void;
}

/** An estimated schedule can absorb this many worst cases in a row. */
const OVERRUNS_IN_MARGIN = 4;
const NO_ACCESS: Bounds = { accessNs: () => 0 };

/** What the drive expects of an access after a seek between two places, given as fractions of the stroke. */
function estimateOf(drive: Drive, from: number, to: number): Bounds {
  const cylinderAt = (fraction: number): number => Math.round(fraction * (drive.cylinders - 1));
  const place = { sector: drive.sectorAt(cylinderAt(to)), cylinder: cylinderAt(to) };
  return { accessNs: (bytes) => drive.estimateNs(cylinderAt(from), { ...place, bytes }) };
}

/** For a schedule that promises nothing: a request's expected time, and a margin for those that take longer. */
function estimated(
  onBus: DiskOnBus,
  areDrawn: boolean,
  largest: Largest,
  fixedNs?: number,
): { timeNs: RequestBound['worstNs']; marginNs: number } {
  const { drive } = onBus.disk;
  // Two places at random are a third of the stroke apart.
  const usual = areDrawn ? NO_ACCESS : estimateOf(drive, 1 / 6, 1 / 2);
  const worst = areDrawn ? NO_ACCESS : (drive.bounds ?? estimateOf(drive, 0, 1));
  const channels = { ...onBus.channels, access: 'direct', arbitration: 'round-robin', quota: undefined } as const;
  const estimate = { ...onBus, promises: false };
  const alone = requestBound({ ...estimate, bounds: usual, neighbours: [] }, largest) as RequestBound;
  const inTurn = requestBound({ ...estimate, bounds: worst, channels, busHolder: undefined }, largest) as RequestBound;
  const timeNs = (bytes: number, isWrite: boolean): number => fixedNs ?? alone.worstNs(bytes, isWrite);
  const bytes = Math.max(1, largest.readBytes);
  return {
    timeNs,
    marginNs: Math.max(0, Math.ceil(OVERRUNS_IN_MARGIN * (inTurn.worstNs(bytes, false) - timeNs(bytes, false)))),
  };
}

/** By the index of the disk. */
export const ioTimesOf = (server: ServerDescription, parameters: RtOptParameters): IoTimes[] =>
  forEachDisk(server, (onBus) => ioTimesOn(server, onBus, parameters));

function ioTimesOn(server: ServerDescription, onBus: DiskOnBus, { ioTime, margin }: RtOptParameters): IoTimes {
  const { settings, refuse } = server;
  const { drive } = onBus.disk;
  const fixedNs = typeof ioTime === 'number' ? ioTime : undefined;
  const areDrawn = fixedNs === undefined && drive.isInline === true;
  const transfers = transfersOf(server);
  const largest = largestAmong(transfers.filter(isKnown));
  const isShared = sharesBus(server, onBus.disk);
  // With no promise to keep, a drawn time is planned as it is drawn, even beside a drive that keeps the bus.
  const busHolder = settings.admission === 'none' ? undefined : onBus.busHolder;
  const bound =
    isShared && !transfers.every(isKnown)
      ? UNKNOWN_SIZES
      : requestBound(areDrawn ? { ...onBus, busHolder, bounds: NO_ACCESS } : onBus, largest);
  const unbounded = isRefusal(bound) ? bound : null;
  const { timeNs, marginNs } =
    !isRefusal(bound) && ioTime === 'worst-case'
      ? { timeNs: (bytes: number, isWrite: boolean) => bound.worstNs(bytes, isWrite), marginNs: 0 }
      : estimated(onBus, areDrawn, largest, fixedNs);

  // The part of a planned time that is not drawn. Nearly all requests are like the one before.
  const last = { bytes: NaN, isWrite: false, knownNs: 0 };
  const knownNs = (bytes: number, isWrite: boolean): number => {
    if (bytes !== last.bytes || isWrite !== last.isWrite)
      Object.assign(last, { bytes, isWrite, knownNs: Math.ceil(timeNs(bytes, isWrite)) });
    return last.knownNs;
  };
  return {
    unbounded,
    marginNs: margin ?? marginNs,
    areDrawn,
    planner(random) {
      if (!areDrawn) return (bytes, isWrite) => Math.max(1, knownNs(bytes, isWrite));
      // An inline drive looks at neither the clock nor the request.
      const mechanics = drive.createMechanics({ nowNs: 0 }, random, 0);
      return (bytes, isWrite) => {
        mechanics.begin(undefined as unknown as Request);
        return Math.max(1, mechanics.mediaNs) + knownNs(bytes, isWrite);
      };
    },
    drawnNs: (plannedNs, bytes, isWrite) => plannedNs - knownNs(bytes, isWrite),
    meanNs: (bytes) =>
      Math.max(1, knownNs(bytes, false) + (areDrawn ? drive.estimateNs(0, { sector: 0, cylinder: 0, bytes }) : 0)),
    check(bytes, isWrite): void {
      const limit = isWrite ? largest.writeBytes : largest.readBytes;
      if (bytes <= limit || !isShared || unbounded || settings.admission === 'none') return;
      throw refuse(
        ['admission'],
        `the script makes a ${isWrite ? 'write' : 'read'} of ${grouped(bytes)} bytes, but the streams were promised ` +
          `their deadlines on a shared bus with none above ${grouped(limit)}. Put one of that size in the timeline`,
      );
    },
  };
}
