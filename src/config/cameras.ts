import type { Refuse } from '../common/fields.ts';
import { storageText } from '../common/quantities.ts';
import { NS_PER_S } from '../common/units.ts';
import { ROW_BYTES } from '../model/array/geometry.ts';
import { plainPolicy } from './plain-policy.ts';
import { DEFAULT_BYTES_PER_SECOND, type Settings, type StreamGroup } from './schema.ts';

/** Frigate's figures. */
const USUAL_SEGMENT_NS = 10 * NS_PER_S;
const USUAL_MAX_WAITING = 5;
const MAX_SEGMENT_BYTES = 2 ** 30;

/** The keys of a recorder that writes block by block, and of a viewer. */
const NOT_FOR_CAMERAS = ['trace', 'blockSize', 'buffer', 'deadlinePeriods', 'viewers'] as const;

/** Checks the keys that only recorders or only viewers have, and gives a camera its segment as its block. */
export function withSegments(group: StreamGroup, settings: Settings, refuse: Refuse): StreamGroup {
  const { records, retention, rate = DEFAULT_BYTES_PER_SECOND, maxWaiting = USUAL_MAX_WAITING } = group;
  for (const key of ['retention', 'segment', 'maxWaiting'] as const)
    if (!records && group[key] !== undefined) throw refuse([key], 'is for recorders. Add "records: true"');
  if (records && (group.speed !== 1 || group.jumpEvery !== undefined))
    throw refuse([group.speed === 1 ? 'jumpEvery' : 'speed'], 'is for viewers. A recorder keeps to real time');
  const blockKey =
    NOT_FOR_CAMERAS.find((key) => group[key] !== undefined) ?? (group.frames === 'mpeg' ? 'frames' : undefined);
  const isUsual =
    (retention ?? group.maxWaiting) !== undefined &&
    blockKey === undefined &&
    settings.layout.period === undefined &&
    plainPolicy(settings) !== undefined;
  const segment = group.segment ?? (isUsual ? USUAL_SEGMENT_NS : undefined);
  if (segment === undefined) {
    if (group.maxWaiting !== undefined) throw refuse(['maxWaiting'], 'counts segments. Add "segment"');
    return group;
  }
  if (blockKey !== undefined)
    throw refuse(
      [blockKey],
      'cannot stand beside "segment": a camera writes whole segments at a constant rate. Remove one',
    );
  if (settings.layout.period !== undefined)
    throw refuse(['segment'], 'and layout.period each set the size of a write. Remove one');
  const blockSize = Math.max(1, Math.round((rate * segment) / NS_PER_S / ROW_BYTES)) * ROW_BYTES;
  if (blockSize > MAX_SEGMENT_BYTES)
    throw refuse(['segment'], `would hold ${storageText(blockSize)}, and the limit is 1 GiB. Shorten it`);
  return { ...group, segment, maxWaiting, blockSize };
}
