import type { Mechanics, ParallelMedia, Request } from '../../../machines/index.ts';
import { NS_PER_S } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { sectorsIn, type Extent } from './drive.ts';
import type { FlashSheet } from './figures.ts';
import { QUOTED_BYTES } from './flash.ts';

const USUAL_UNITS = 32;
/** How many sequential readers it follows. */
const READ_STREAMS = 32;
const PAGE_SECTORS = sectorsIn(QUOTED_BYTES);

/** The figures of reads, or of writes. */
interface Direction {
  readonly latencyNs: number;
  readonly byteNs: number;
  /** The least time for which one request has the controller. */
  readonly requestNs: number;
  readonly units: number;
}

function directionsOf(sheet: FlashSheet): [read: Direction, write: Direction] {
  const { readLatency, readRate, readIops, readUnits } = sheet;
  const { writeLatency = readLatency, writeRate = readRate, writeIops = readIops, writeUnits = readUnits } = sheet;
  const direction = (latencyNs: number, rate: number, iops = Infinity, units?: number): Direction => {
    const requestNs = NS_PER_S / iops;
    // So many that the controller is the limit, and not they.
    const enough = Math.ceil((4 * latencyNs) / Math.max(requestNs, (QUOTED_BYTES * NS_PER_S) / rate));
    return {
      latencyNs,
      byteNs: NS_PER_S / rate,
      requestNs,
      units: units ?? Math.min(4096, Math.max(USUAL_UNITS, enough)),
    };
  };
  return [
    direction(readLatency, readRate, readIops, readUnits),
    direction(writeLatency, writeRate, writeIops, writeUnits),
  ];
}

/** Spreads pages over the units as if at random, whatever the size and the alignment of the requests. */
function unitOf(sector: number, units: number): number {
  const mixed = Math.imul(Math.floor(sector / PAGE_SECTORS), 0x9e3779b1);
  return Math.floor(((Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0) * units) / 2 ** 32);
}

/**
 * One flash drive. Requests pass its controller one at a time, which limits their number and their bytes a second. Each
 * then has one of many units for its latency, and waits if that one is in use. Nothing overtakes within either, so the end
 * of an access is known as it starts.
 */
export class FlashMedia implements Mechanics, ParallelMedia {
  readonly seekNs = 0;
  readonly rotationNs = 0;
  mediaNs = 0;
  readonly retryNs: number;
  readonly parallel: ParallelMedia = this;
  private controllerFreeNs = 0;
  private readonly directions: readonly Direction[];
  private readonly unitsFreeNs: readonly Float64Array[];
  /** By the sector after each of the latest reads, the time from which the drive could read on from there. */
  private readonly readsOnFromNs: Map<number, number> | undefined;
  private readonly cachesWrites: boolean;
  private readonly clock: Clock;

  constructor(sheet: FlashSheet, readsAhead: boolean, cachesWrites: boolean, clock: Clock) {
    this.retryNs = sheet.readLatency;
    this.directions = directionsOf(sheet);
    this.unitsFreeNs = this.directions.map(({ units }) => new Float64Array(units));
    this.readsOnFromNs = readsAhead ? new Map() : undefined;
    this.cachesWrites = cachesWrites;
    this.clock = clock;
  }

  /** How long the controller can still be in use after a request has ended, if no write is cached. */
  static mostLeftNs(sheet: FlashSheet): number {
    const leftNs = ({ requestNs, byteNs, latencyNs }: Direction): number =>
      Math.max(requestNs, QUOTED_BYTES * byteNs) - latencyNs;
    return Math.ceil(Math.max(0, ...directionsOf(sheet).map(leftNs)));
  }

  /** For a drive that is given one command at a time. */
  begin(request: Request & Extent): void {
    this.mediaNs = this.untilNs(this.start(request, 1, 0));
  }

  start({ sector, bytes, isWrite }: Request & Extent, slowdown: number, retries: number): number {
    const { nowNs } = this.clock;
    const { latencyNs, byteNs, requestNs, units } = this.directions[Number(isWrite)]!;
    const heldNs = slowdown * Math.max(requestNs, bytes * byteNs);
    const aheadFromNs = isWrite || retries > 0 ? undefined : this.readsOnFromNs?.get(sector);
    const startNs = Math.max(Math.min(aheadFromNs ?? nowNs, nowNs), this.controllerFreeNs);
    this.controllerFreeNs = startNs + heldNs;
    let endNs = Math.max(nowNs, this.controllerFreeNs, aheadFromNs ?? 0);
    if (aheadFromNs === undefined) {
      const [freeNs, unit] = [this.unitsFreeNs[Number(isWrite)]!, unitOf(sector, units)];
      freeNs[unit] = Math.max(startNs, freeNs[unit]!) + slowdown * (latencyNs + retries * this.retryNs);
      const restNs = isWrite && this.cachesWrites ? 0 : Math.max(0, bytes - QUOTED_BYTES) * byteNs;
      endNs = freeNs[unit] + slowdown * restNs;
    }
    if (!isWrite) this.noteRead(sector, bytes, endNs);
    return Math.round(endNs);
  }

  untilNs(endNs: number): number {
    return endNs - this.clock.nowNs;
  }

  pause(durationNs: number): void {
    this.controllerFreeNs = Math.max(this.controllerFreeNs, this.clock.nowNs + durationNs);
  }

  clear(): void {
    this.controllerFreeNs = this.clock.nowNs;
    for (const freeNs of this.unitsFreeNs) freeNs.fill(0);
    this.readsOnFromNs?.clear();
  }

  private noteRead(sector: number, bytes: number, endNs: number): void {
    const streams = this.readsOnFromNs;
    if (streams === undefined) return;
    if (!streams.delete(sector) && streams.size >= READ_STREAMS) streams.delete(streams.keys().next().value!);
    streams.set(sector + sectorsIn(bytes), endNs);
  }
}
