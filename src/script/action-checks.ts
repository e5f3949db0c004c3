import type { Refuse } from '../common/fields.ts';
import { smallestOf, type Disk } from '../model/drives/disk.ts';
import { sectorsIn, type Drive } from '../model/drives/drive.ts';
import type { GroupSettings, ServerDescription } from '../model/server/description.ts';
import type { ParsedAction, PlacedRequest } from './actions.ts';

/** What there is for an action to act on. */
export interface Scope extends Pick<ServerDescription, 'disks' | 'channels' | 'viewers' | 'array'> {
  readonly settings: { readonly streams: readonly Pick<GroupSettings, 'records'>[] };
  readonly system: string | undefined;
}

const range = (count: number): string =>
  count === 0 ? 'there is none' : count === 1 ? 'there is only 0' : `they run from 0 to ${count - 1}`;

interface Place {
  readonly channel?: number | undefined;
  /** A SCSI id. */
  readonly disk?: number | undefined;
}

/** The disks that an action names. A channel or an id that it leaves out may be any. */
export function disksAt(
  { channel, disk }: Place,
  { disks, channels }: Pick<Scope, 'disks' | 'channels'>,
): readonly Disk[] {
  const onChannel = channel === undefined ? disks : channels[channel]!;
  return disk === undefined ? onChannel : onChannel.filter(({ id }) => id === disk);
}

function checkPlace({ channel, disk }: Place, scope: Scope, refuse: Refuse): readonly Disk[] {
  if (channel !== undefined && channel >= scope.channels.length)
    throw refuse(['channel'], `no such channel; ${range(scope.channels.length)}`);
  const named = disksAt({ channel, disk }, scope);
  if (named.length > 0) return named;
  // No channel has more disks than the first.
  const ids = scope.channels[channel ?? 0]!.map(({ id }) => id);
  const where = ids.length < scope.channels[0]!.length ? ` of channel ${channel}` : '';
  const byIndex = scope.disks[disk!];
  const hint = byIndex ? `. The server's disk ${disk} is "channel: ${byIndex.channel}, disk: ${byIndex.id}"` : '';
  throw refuse(['disk'], `no disk${where} has this SCSI id; the ids are ${ids.join(', ')}${hint}`);
}

export const sectorOf = ({ sector, cylinder = 0 }: PlacedRequest, drive: Drive): number =>
  sector ?? drive.sectorAt(cylinder);

export function checkRequest(request: PlacedRequest, scope: Scope, refuse: Refuse): void {
  const { cylinder, sector, size } = request;
  const { drive } = checkPlace(request, scope, refuse)[0]!;
  if (cylinder !== undefined && sector !== undefined) throw refuse(['sector'], 'give "cylinder" or "sector", not both');
  if ((cylinder ?? 0) >= drive.cylinders) throw refuse(['cylinder'], `no such cylinder; ${range(drive.cylinders)}`);
  if (sectorOf(request, drive) + sectorsIn(size) > drive.sectors) {
    throw refuse(
      [sector === undefined ? 'size' : 'sector'],
      `the request runs past the last of the disk's ${drive.sectors} sectors`,
    );
  }
}

export function checkAction(action: ParsedAction, scope: Scope, refuse: Refuse): void {
  if (action.do === 'request') return checkRequest(action, scope, refuse);
  if (action.do === 'scrub') {
    if (scope.array === undefined)
      throw refuse(['do'], 'a scrub checks an array, and this server has none. Add "array"');
    if (scope.array.geometry.level === 'raid0') throw refuse(['do'], 'raid0 has no redundancy for a scrub to check');
    return;
  }
  if (!('group' in action)) {
    const named = checkPlace(action, scope, refuse);
    if (action.do === 'burst' && sectorsIn(action.size) > smallestOf(named).drive.sectors)
      throw refuse(['size'], 'must fit on one disk');
    return;
  }
  const viewers = scope.viewers[action.group];
  if (viewers === undefined) throw refuse(['group'], `no such group under "streams"; ${range(scope.viewers.length)}`);
  if ('speed' in action && scope.system !== undefined)
    throw refuse(
      ['do'],
      `the viewers of ${scope.system} play at one speed. Choose a plain policy such as edf or cscan`,
    );
  if ('speed' in action && scope.settings.streams[action.group]!.records)
    throw refuse(['group'], 'these streams are recorders, which keep to real time. Name a group of viewers');
  if ('viewer' in action && (action.viewer ?? -1) >= viewers)
    throw refuse(['viewer'], `no such viewer in the group; ${range(viewers)}`);
}
