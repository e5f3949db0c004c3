import { diskIds } from '../../machines/scsi/ids.ts';
import type { Refuse } from '../common/fields.ts';
import { sectorsIn, type Drive } from '../model/drives/drive.ts';
import type { ParsedAction, PlacedRequest } from './actions.ts';

/** What there is for an action to act on. */
export interface Scope {
  readonly drive: Drive;
  readonly channels: number;
  readonly disksPerChannel: number;
  /** By group, present or not. */
  readonly viewers: readonly number[];
}

const range = (count: number): string =>
  count === 0 ? 'there is none' : count === 1 ? 'there is only 0' : `they run from 0 to ${count - 1}`;

function checkPlace({ channel, disk }: { channel?: number; disk?: number }, scope: Scope, refuse: Refuse): void {
  if (channel !== undefined && channel >= scope.channels)
    throw refuse(['channel'], `no such channel; ${range(scope.channels)}`);
  const ids = diskIds(scope.disksPerChannel);
  if (disk !== undefined && !ids.includes(disk))
    throw refuse(['disk'], `no disk has this SCSI id; the ids are ${ids.join(', ')}`);
}

export const sectorOf = ({ sector, cylinder = 0 }: PlacedRequest, drive: Drive): number =>
  sector ?? drive.sectorAt(cylinder);

export function checkRequest(request: PlacedRequest, scope: Scope, refuse: Refuse): void {
  const { drive } = scope;
  const { cylinder, sector, size } = request;
  checkPlace(request, scope, refuse);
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
  if (!('group' in action)) {
    if (action.do === 'burst' && sectorsIn(action.size) > scope.drive.sectors)
      throw refuse(['size'], 'must fit on one disk');
    return checkPlace(action, scope, refuse);
  }
  const viewers = scope.viewers[action.group];
  if (viewers === undefined) throw refuse(['group'], `no such group under "streams"; ${range(scope.viewers.length)}`);
  if ('viewer' in action && (action.viewer ?? -1) >= viewers)
    throw refuse(['viewer'], `no such viewer in the group; ${range(viewers)}`);
}
