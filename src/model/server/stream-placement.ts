import { diskIds, highestPriority, idSet, indexOfId } from '../../../machines/scsi/ids.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import type { ResolvedGroup } from '../../config/stream-groups.ts';
import { ownPlacement } from '../../script/parts/own-workloads.ts';
import { pinned, scattered, striped, type Placement } from '../layout/striping.ts';
import { gridOf } from '../workloads/release.ts';
import type { StreamPlacement } from '../workloads/viewer.ts';

/** The name of a viewer's actor, and so of its random stream. */
export const streamName = (group: number, stream: number): string => `stream:${group}.${stream}`;

/** A user's own placement goes before a shipped one of the same name. */
export const hasOwnPlacement = ({ layout, parts }: ResolvedScenario['settings']): boolean =>
  Object.hasOwn(parts?.placements ?? {}, layout.placement);

const pinsStreams = ({ settings }: ResolvedScenario): boolean =>
  settings.layout.placement === 'pinned' && !hasOwnPlacement(settings);

/** Where a group's blocks lie. A placement that belongs to a system counts as `striped` here. */
export function placementOf(
  plan: ResolvedScenario,
  { group, blockBytes }: ResolvedGroup,
  diskIndex = group.disk,
): Placement {
  const { layout, parts } = plan.settings;
  const shape = {
    channels: plan.channels,
    disksPerChannel: plan.disksPerChannel,
    order: layout.stripeOrder,
    blockBytes,
    sectorsPerDisk: plan.drive.sectors,
  };
  const own = parts?.placements?.[layout.placement];
  let placement = own ? ownPlacement(layout.placement, own, shape, plan.refuse) : striped(shape);
  if (diskIndex !== undefined || pinsStreams(plan)) placement = pinned(shape, diskIndex);
  return layout.scatter ? scattered(placement, shape) : placement;
}

/** The disks that pinned streams are dealt to, in order: the highest priority of every channel first. */
function dealingOrder({ channels, disksPerChannel }: ResolvedScenario): number[] {
  const byPriority = diskIds(disksPerChannel).sort((a, b) => (highestPriority(idSet([a, b])) === a ? -1 : 1));
  return byPriority.flatMap((id) =>
    Array.from({ length: channels }, (_, channel) => channel * disksPerChannel + indexOfId(id)),
  );
}

/** By group and viewer. Those who share a disk, or the stripe, share out the points of a period. */
export function streamPlacementsOf(plan: ResolvedScenario): StreamPlacement[][] {
  const isDealt = pinsStreams(plan);
  if (!isDealt && plan.releases.every((release) => release === undefined)) return plan.groups.map(() => []);
  // A disk that a group names is left to that group, unless all are named.
  const named = new Set(plan.groups.map(({ group }) => group.disk));
  const free = dealingOrder(plan).filter((diskIndex) => !named.has(diskIndex));
  const order = free.length > 0 ? free : dealingOrder(plan);
  const sharers = new Map<number | undefined, number>();
  let dealt = 0;
  const places = plan.groups.map(({ group }, index) =>
    Array.from({ length: plan.viewers[index]! }, () => {
      const diskIndex = group.disk ?? (isDealt ? order[dealt++ % order.length] : undefined);
      const place = sharers.get(diskIndex) ?? 0;
      sharers.set(diskIndex, place + 1);
      return { diskIndex, place };
    }),
  );
  return plan.groups.map((group, index) => {
    const release = plan.releases[index];
    return places[index]!.map(({ diskIndex, place }) => ({
      placement: isDealt ? placementOf(plan, group, diskIndex) : undefined,
      grid: release && gridOf(release, place, sharers.get(diskIndex)!),
    }));
  });
}
