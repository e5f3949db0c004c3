import { highestPriority, idSet } from '../../../machines/scsi/ids.ts';
import type { Disk } from '../drives/disk.ts';
import type { Storage } from '../io/storage.ts';
import { pinnedMovies, scattered, stripedMovies, type Placement } from '../workloads/placements.ts';
import { gridOf } from '../workloads/release.ts';
import type { StreamPlacement, ViewerGroup } from '../workloads/viewer.ts';
import type { ResolvedGroup, ServerDescription } from './description.ts';

const pinsStreams = ({ settings, ownPlacement }: ServerDescription): boolean =>
  settings.layout.placement === 'pinned' && ownPlacement === undefined;

/** Where a group's blocks lie. A placement that belongs to a system counts as `striped` here. */
export function placementOf(
  server: ServerDescription,
  { group, blockBytes }: ResolvedGroup,
  diskIndex = group.disk,
): Placement {
  const { disks, stripe, ownPlacement, settings } = server;
  let placement: Placement;
  if (diskIndex !== undefined) placement = stripedMovies([disks[diskIndex]!], blockBytes);
  else if (pinsStreams(server)) placement = pinnedMovies(disks, blockBytes);
  else placement = ownPlacement?.(blockBytes) ?? stripedMovies(stripe, blockBytes);
  return settings.layout.scatter
    ? scattered(
        placement,
        server.array && diskIndex === undefined ? () => server.array!.volume : (index) => disks[index]!,
      )
    : placement;
}

/** What the ordinary viewers of one group share in a run. */
export function viewerGroupOf(server: ServerDescription, resolvedGroup: ResolvedGroup, storage: Storage): ViewerGroup {
  const {
    group: { viewers, records, speed },
    library,
  } = resolvedGroup;
  return {
    storage,
    placement: placementOf(server, resolvedGroup),
    library,
    sessionModel: viewers,
    records,
    speed,
    isOpen: true,
  };
}

/** The disks that pinned streams are dealt to, in order: the highest priority of every channel first. */
function dealingOrder({ disks }: ServerDescription): number[] {
  const byPriority = (a: Disk, b: Disk): number => (highestPriority(idSet([a.id, b.id])) === a.id ? -1 : 1);
  return disks.toSorted((a, b) => (a.id === b.id ? a.channel - b.channel : byPriority(a, b))).map(({ index }) => index);
}

/** By group and viewer. Those who share a disk, or the stripe, share out the points of a period. */
export function streamPlacementsOf(server: ServerDescription): StreamPlacement[][] {
  const isDealt = pinsStreams(server);
  if (!isDealt && server.releases.every((release) => release === undefined)) return server.groups.map(() => []);
  // A disk that a group names is left to that group, unless all are named.
  const named = new Set(server.groups.map(({ group }) => group.disk));
  const free = dealingOrder(server).filter((diskIndex) => !named.has(diskIndex));
  const order = free.length > 0 ? free : dealingOrder(server);
  const sharers = new Map<number | undefined, number>();
  let dealt = 0;
  const places = server.groups.map(({ group }, index) =>
    Array.from({ length: server.viewers[index]! }, () => {
      const diskIndex = group.disk ?? (isDealt ? order[dealt++ % order.length] : undefined);
      const place = sharers.get(diskIndex) ?? 0;
      sharers.set(diskIndex, place + 1);
      return { diskIndex, place };
    }),
  );
  return server.groups.map((group, index) => {
    const release = server.releases[index];
    return places[index]!.map(({ diskIndex, place }) => ({
      placement: isDealt ? placementOf(server, group, diskIndex) : undefined,
      grid: release && gridOf(release, place, sharers.get(diskIndex)!),
    }));
  });
}
