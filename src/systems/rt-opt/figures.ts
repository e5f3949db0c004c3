import type { Notice } from '../../../machines/index.ts';
import { NS_PER_MS, NS_PER_S } from '../../common/units.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import type { Config } from './config.ts';

/** The system's own figures in a run's result. Counts and peaks leave out the warm-up. */
export interface RtOptResult {
  readonly bufferBlocks: number;
  /** Those that came due, dropped or not. */
  readonly blocks: number;
  readonly dropped: number;
  readonly dropRatio: number;
  readonly peakBuffers: number;
  /** Over time, up to the horizon. */
  readonly meanBuffers: number;
  /** The last moment at which a planned block can be due. */
  readonly horizonMs: number;
  readonly leadMs: number;
  /** The mean time that is planned for a read, and how long before the deadline it is to end. */
  readonly ioMs: number;
  readonly marginMs: number;
  readonly clientBlocksPerSecond: number;
  /** The clients whose mean demand would keep the slowest disk reading. */
  readonly bandwidthBoundClients: number;
  /** The same for min(D, M) disks, because a read in progress holds a buffer. */
  readonly bufferBoundClients: number;
}

export function boundInClients({ slowestDiskIoNs, clientBlocksPerNs }: Config, disks: number): number {
  return clientBlocksPerNs === 0 ? 0 : disks / (slowestDiskIoNs * clientBlocksPerNs);
}

/** Listens to the charts' notices, and gives the figures so far. */
export function watchFigures(kernel: Kernel, config: Config): () => RtOptResult {
  const { server, bufferBlocks, horizonNs, disks } = config;
  const { warmup: warmupNs } = server.settings;
  let [played, dropped, held, peakBuffers, heldNs, changedNs] = [0, 0, 0, 0, 0, 0];
  const measuredSince = (sinceNs: number): number =>
    Math.max(0, Math.min(kernel.nowNs, horizonNs) - Math.max(sinceNs, warmupNs));
  const changeHeld = (by: number): void => {
    const spanNs = measuredSince(changedNs);
    if (spanNs > 0) peakBuffers = Math.max(peakBuffers, held);
    heldNs += held * spanNs;
    held += by;
    changedNs = kernel.nowNs;
  };
  const on = (type: Notice['type'], listener: () => void): void => kernel.listen(type, listener);
  on('blockPlayed', () => (played += Number(kernel.nowNs >= warmupNs)));
  on('missed', () => (dropped += Number(kernel.nowNs >= warmupNs)));
  on('bufferTaken', () => changeHeld(1));
  on('bufferFreed', () => changeHeld(-1));

  return () => ({
    bufferBlocks,
    blocks: played + dropped,
    dropped,
    dropRatio: dropped / (played + dropped) || 0,
    peakBuffers: Math.max(peakBuffers, kernel.nowNs >= warmupNs ? held : 0),
    meanBuffers: (heldNs + held * measuredSince(changedNs)) / measuredSince(0) || 0,
    horizonMs: horizonNs / NS_PER_MS,
    leadMs: config.leadNs / NS_PER_MS,
    ioMs: config.meanIoNs / NS_PER_MS,
    marginMs: config.marginNs / NS_PER_MS,
    clientBlocksPerSecond: config.clientBlocksPerNs * NS_PER_S,
    bandwidthBoundClients: boundInClients(config, disks),
    bufferBoundClients: boundInClients(config, Math.min(disks, bufferBlocks)),
  });
}
