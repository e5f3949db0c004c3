import type { Electronics, Firmware, Overlap, TargetTiming } from '../../../machines/drive/ports.ts';
import type { Command, Mechanics } from '../../../machines/index.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { ArmAndPlatters, type Access } from './arm.ts';
import type { BufferModel, ByPrevious } from './buffer-model.ts';
import { DiskCache, endOf } from './cache.ts';
import { SECTOR_BYTES, sectorsIn, type BusTime, type Drive } from './drive.ts';
import type { Motion } from './figures.ts';
import type { SectorMap } from './geometry.ts';
import { OwnTime } from './own-time.ts';
import { bareDrive } from './rotating.ts';

/** A rotating drive with a controller that takes time and a cache. It has no bounds, so it promises nothing. */
export function firmwareDrive(motion: Motion, layout: SectorMap, model: BufferModel): Drive {
  return {
    ...bareDrive(motion, layout),
    segments: model.cache.segments,
    segmentBytes: model.cache.segmentSectors * SECTOR_BYTES,
    firmware: { hasBusTime: model.transfer.readSectorNs > 0 },
    createMechanics: firmwareMechanics(motion, layout, model, model.cache.segments),
  };
}

/**
 * `segments` are those for commands' data, which on some drives are not the cache's own. With `hasOwnTime` the platters
 * of a slowed drive turn slower too.
 */
export function firmwareMechanics(
  motion: Motion,
  layout: SectorMap,
  model: BufferModel,
  segments: number,
  hasOwnTime = false,
): Drive['createMechanics'] {
  return (clock, random, cylinder, busNs = () => 0): Mechanics => {
    const pace = hasOwnTime ? new OwnTime(clock) : undefined;
    const arm = new ArmAndPlatters(motion, layout, pace ?? clock, random(), cylinder);
    return new Disk(model, segments, arm, new DiskCache(model.cache, layout, arm, pace ?? clock), clock, busNs, pace);
  };
}

/**
 * The times of one such disk, for its mechanism, its controller and its bus. The disk decodes one command at a time and
 * has one on the media, so it need remember only the last of each.
 */
class Disk implements Mechanics, Firmware, Overlap, TargetTiming {
  readonly decodes = true;
  readonly electronics: Electronics;
  readonly segments: number;
  readonly retryNs: number;
  seekNs = 0;
  rotationNs = 0;
  mediaNs = 0;
  startsFromCache = false;
  interruptsReadAhead = false;
  commandNs = 0;
  fillNs = 0;
  streamNs = 0;

  // Of the command that was decoded last.
  private decoded: Access | undefined = undefined;
  private wasAfterWrite = false;
  /** A real drive would not have left the bus, so it pays for no disconnection and no reselection. */
  private staysConnected = false;
  private hasExtraDisconnect = false;
  /** From the end of a write's overhead until its data starts, and the time at which it did. */
  private dataLagNs = 0;
  private dataFromNs = 0;

  // Of the access that began last.
  private onMedia: Access | undefined = undefined;
  private mediaFromNs = 0;
  /** A transfer that starts before this must wait for the media. */
  private unstarvedFromNs = 0;
  /** Where the writes that were taken on trust end. */
  private runEnd = -1;

  private readonly model: BufferModel;
  private readonly arm: ArmAndPlatters;
  private readonly cache: DiskCache;
  private readonly clock: Clock;
  private readonly busNs: BusTime;
  /** The arm and the cache go by this, and the bus by the clock. */
  private readonly pace: OwnTime | undefined;

  constructor(
    model: BufferModel,
    segments: number,
    arm: ArmAndPlatters,
    cache: DiskCache,
    clock: Clock,
    busNs: BusTime,
    pace: OwnTime | undefined,
  ) {
    this.electronics = { target: this, overlap: this, firmware: this, cache, pace };
    this.segments = segments;
    this.retryNs = arm.retryNs;
    this.model = model;
    this.arm = arm;
    this.cache = cache;
    this.clock = clock;
    this.busNs = busNs;
    this.pace = pace;
  }

  decode(command: Command, wasPrefetched: boolean): void {
    const request = command.request as Access;
    const { overheads, transfer } = this.model;
    const previous = this.decoded;
    this.decoded = request;
    this.wasAfterWrite = previous?.isWrite === true;
    if (request.isWrite) {
      const extra = this.wasAfterWrite && endOf(previous!) !== request.sector ? overheads.extraDisconnect : undefined;
      this.hasExtraDisconnect = extra !== undefined;
      this.commandNs = extra?.seekAfterNs ?? this.pick(overheads.write);
      this.dataLagNs = extra ? Math.max(0, extra.dataAfterNs - extra.seekAfterNs) : overheads.dataPreparationNs;
      this.staysConnected = this.mayWriteBack(request);
      this.interruptsReadAhead = this.cache.isReadingAheadBeside(undefined);
      return;
    }
    const segment = wasPrefetched ? undefined : this.cache.find(request);
    if (segment) segment.pinned = request.sector;
    const enough = transfer.sendsPartialHitAtOnce ? 0 : this.watermarkOf(request);
    this.startsFromCache = wasPrefetched || (segment !== undefined && segment.end - request.sector >= enough);
    this.staysConnected = this.startsFromCache;
    this.hasExtraDisconnect = false;
    this.commandNs = this.pick(this.startsFromCache ? overheads.readHit : overheads.readMiss);
    this.interruptsReadAhead = !wasPrefetched && this.cache.isReadingAheadBeside(segment);
  }

  holds(request: Access): boolean {
    return !request.isWrite && (this.cache.find(request)?.end ?? 0) >= endOf(request);
  }

  serve(read: Access): void {
    this.cache.serve(read, this.cache.find(read)!);
  }

  mayWriteBack({ isWrite, bytes }: Access): boolean {
    const { writesBack, segmentSectors } = this.model.cache;
    return isWrite && writesBack && sectorsIn(bytes) <= segmentSectors && !this.cache.isFailed;
  }

  joinsRun(write: Access): boolean {
    const { joinsWrites, segmentSectors } = this.model.cache;
    if (!joinsWrites || write.sector !== this.runEnd || !this.mayWriteBack(write)) return false;
    // Until the run's first write has begun, the access on the media is an older one.
    const room = endOf(write) - (this.onMedia?.isWrite ? this.onMedia.sector : Infinity);
    return room > 0 && room <= segmentSectors;
  }

  keep(write: Access): void {
    this.runEnd = endOf(write);
  }

  begin(request: Access): void {
    const { arm, cache, onMedia: previous, pace } = this;
    const { nowNs } = pace ?? this.clock;
    if (request.isWrite) {
      const followsOn =
        previous?.isWrite === true && endOf(previous) === request.sector && nowNs === this.mediaFromNs + this.mediaNs;
      // The data of any but the latest write came long ago.
      const feed =
        request === this.decoded
          ? {
              startNs: pace?.at(this.dataFromNs) ?? this.dataFromNs,
              sectorNs: this.sectorNs(request) / (pace?.slowdown ?? 1),
            }
          : undefined;
      cache.beginWrite(request, followsOn, {
        via: request.via,
        feed,
        leastSeekNs: followsOn ? 0 : this.model.overheads.leastWriteSeekNs,
      });
    } else {
      cache.beginRead(request);
    }
    // The cached part of a read is on the bus already while the arm makes its way to the rest.
    const isOneStretch = !request.isWrite && cache.cachedSectors > 0;
    this.seekNs = isOneStretch ? 0 : arm.seekNs;
    this.rotationNs = isOneStretch ? 0 : arm.rotationNs;
    this.mediaNs = arm.seekNs + arm.rotationNs + arm.mediaNs - this.seekNs - this.rotationNs;
    this.onMedia = request;
    this.mediaFromNs = nowNs + this.seekNs + this.rotationNs;
    this.unstarvedFromNs = 0;
  }

  positioningNs(request: Access, atNs: number): number {
    return this.holds(request) ? 0 : this.arm.positioningNs(request, this.pace?.at(atNs) ?? atNs);
  }

  plan(read: Access, mediaNs: number): void {
    const { mediaTransfer, cachedSectors } = this.cache;
    const { sendsPartialHitAtOnce, holdsBus } = this.model.transfer;
    const slowdown = this.mediaNs === 0 ? 1 : mediaNs / this.mediaNs;
    const fromNow = (timeNs: number): number => Math.max(0, Math.ceil(slowdown * (timeNs - this.mediaFromNs)));
    const sendsAtOnce = cachedSectors > 0 && sendsPartialHitAtOnce;
    const watermarkNs = sendsAtOnce ? 0 : fromNow(mediaTransfer.readNs(read.sector + this.watermarkOf(read) - 1));
    const unstarvedNs = fromNow(mediaTransfer.unstarvedFromNs(read.sector, this.sectorNs(read) / slowdown));
    // A drive that lets go of the bus whenever it runs dry uses it for as long as one that starts just late enough.
    const startNs = holdsBus ? watermarkNs : Math.max(watermarkNs, unstarvedNs - this.reselectionNs(read));
    this.fillNs = Math.min(mediaNs, startNs);
    this.streamNs = mediaNs - this.fillNs;
    this.unstarvedFromNs = this.clock.nowNs + Math.max(unstarvedNs, mediaNs - Math.floor(this.transferNs(read)));
  }

  overheadNs(phase: 'disconnect' | 'reselection' | 'status', { type, request }: Command): number {
    const { overheads } = this.model;
    const isLatest = request === this.decoded;
    if (phase === 'status') return request.isWrite ? overheads.writeCompletionNs : overheads.readCompletionNs;
    if (phase === 'reselection' && type === 'READ') return this.reselectionNs(request as Access);
    if (isLatest && this.staysConnected) return 0;
    const extra = isLatest && this.hasExtraDisconnect ? overheads.extraDisconnect : undefined;
    if (phase === 'reselection') return extra?.reselectNs ?? overheads.reselectNs;
    return request.isWrite ? (extra?.disconnectNs ?? overheads.writeDisconnectNs) : this.pick(overheads.readDisconnect);
  }

  dataNs(request: Access): number {
    const { nowNs } = this.clock;
    const transferNs = Math.round(this.transferNs(request));
    if (!request.isWrite && this.model.transfer.isUnbuffered)
      return Math.max(transferNs, this.mediaNs, this.unstarvedFromNs + transferNs - nowNs);
    if (!request.isWrite)
      return transferNs + (request === this.onMedia ? Math.max(0, this.unstarvedFromNs - nowNs) : 0);
    this.dataFromNs = nowNs + this.dataLagNs;
    return this.dataLagNs + transferNs;
  }

  private pick({ afterReadNs, afterWriteNs }: ByPrevious): number {
    return this.wasAfterWrite ? afterWriteNs : afterReadNs;
  }

  private reselectionNs(read: Access): number {
    const { reselectNs, dataPreparationNs } = this.model.overheads;
    return dataPreparationNs + (read === this.decoded && this.staysConnected ? 0 : reselectNs);
  }

  private transferNs(request: Access): number {
    const { readSectorNs, writeSectorNs } = this.model.transfer;
    return Math.max(this.busNs(request), sectorsIn(request.bytes) * (request.isWrite ? writeSectorNs : readSectorNs));
  }

  private sectorNs(request: Access): number {
    return this.transferNs(request) / sectorsIn(request.bytes);
  }

  /** In sectors. */
  private watermarkOf({ bytes }: Access): number {
    const { watermark, watermarkIsOfRequest } = this.model.transfer;
    const { segmentSectors } = this.model.cache;
    const sectors = sectorsIn(bytes);
    const wanted = watermarkIsOfRequest
      ? Math.floor(watermark * Math.min(sectors, segmentSectors))
      : Math.ceil(watermark * segmentSectors);
    return Math.max(1, Math.min(sectors, wanted));
  }
}
