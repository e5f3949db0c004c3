import type { z } from 'zod';
import { grouped } from '../../common/printable.ts';
import { forEachDisk } from '../../model/admission/request-bound.ts';
import { areAlike, diskText } from '../../model/drives/disk.ts';
import { boundsOf, demandOf, type DiskBounds, type SessionDemand } from './bounds.ts';
import { checkTopRate, meanRate } from './files.ts';
import type { Group, parameters, PolicyName, Server } from './keys.ts';

type Keys = z.output<z.ZodObject<typeof parameters>> & { readonly policy: PolicyName };

/** What sessions cost on one disk. Disks that are alike share one. */
export interface DiskConfig {
  readonly bounds: DiskBounds;
  /** By group. */
  readonly demands: readonly SessionDemand[];
}

/** CMFS's keys, checked against the server. */
export interface Config extends Omit<Keys, 'buffer' | 'maxTransfer'> {
  readonly disks: readonly DiskConfig[];
  /** Whether sessions are put to the test. */
  readonly promises: boolean;
  bufferBytes(diskIndex: number): number;
  /** How a refusal begins: with its disk, if the disks differ. */
  refusalPrefix(diskIndex: number): string;
}

/** A session on a trace asks for the file's top rate, which by default is just enough. */
function rateOf({ refuse }: Server, { group, rate, library, blockBytes }: Group, index: number): number {
  const least =
    rate ?? library.movies.reduce((most, { timetable }) => Math.max(most, meanRate(timetable, blockBytes)), 0);
  if (group.maxRate !== undefined && group.maxRate < least) {
    const what = rate === undefined ? 'the mean rate of every trace' : "the group's rate";
    throw refuse(['streams', index, 'maxRate'], `must be at least ${what}, ${grouped(Math.ceil(least))} B/s`);
  }
  return rate ?? group.maxRate ?? least;
}

/** By default a disk has what its share of the viewers would have as buffers of their own under a plain policy. */
function defaultBuffers({ groups, viewers }: Server, disks: number): (diskIndex: number) => number {
  const pinnedBytes = new Map<number, number>();
  let commonBytes = 0;
  for (const [index, { group, segments, blockBytes }] of groups.entries()) {
    const ownBytes = (group.buffer ?? segments * blockBytes) + group.cushion;
    if (group.disk === undefined) commonBytes += Math.ceil(viewers[index]! / disks) * ownBytes;
    else pinnedBytes.set(group.disk, (pinnedBytes.get(group.disk) ?? 0) + viewers[index]! * ownBytes);
  }
  return (diskIndex) => commonBytes + (pinnedBytes.get(diskIndex) ?? 0);
}

export function configOf(server: Server): Config {
  const { settings, groups, refuse } = server;
  const isMixed = !areAlike(server.disks);
  const { buffer, maxTransfer, ...keys } = settings.scheduler as unknown as Keys;
  for (const [name, { low, high }] of Object.entries(keys.hysteresis)) {
    if (low !== undefined && high !== undefined && low > high)
      throw refuse(['scheduler', 'hysteresis', name, 'low'], 'must not be above "high"');
  }
  const bufferBytes = buffer === undefined ? defaultBuffers(server, server.disks.length) : (): number => buffer;
  const disks = forEachDisk(server, (onBus): DiskConfig => {
    const bounds = boundsOf(server, onBus, maxTransfer);
    const demands = groups.map((resolvedGroup, index) => {
      const { group, blockBytes } = resolvedGroup;
      const rate = rateOf(server, resolvedGroup, index);
      return demandOf(bounds, { rate, blockBytes, cushionBytes: group.cushion, isWrite: group.records });
    });
    return { bounds, demands };
  });
  const kinds = [...new Set(disks)];
  for (const [index, { group, blockBytes }] of groups.entries()) {
    for (const { bounds, demands } of group.disk === undefined ? kinds : [disks[group.disk]!]) {
      if (blockBytes > bounds.maxTransferBytes)
        throw refuse(['scheduler', 'maxTransfer'], `must hold a block, which has ${grouped(blockBytes)} bytes`);
      if (settings.layout.placement === 'contiguous') checkTopRate(server, index, demands[index]!);
    }
  }
  return {
    refusalPrefix: (diskIndex) => (isMixed ? `on ${diskText(server.disks[diskIndex]!, true)}, ` : ''),
    ...keys,
    disks,
    promises: settings.admission !== 'none',
    bufferBytes,
  };
}
