import type { Member, Update } from '../../machines/array/vocabulary.ts';
import { has, type IdSet } from '../../machines/scsi/ids.ts';
import { addressIn } from '../kernel/actor.ts';
import type { DiskRequest } from '../model/io/operation.ts';
import type { Values } from './format.ts';

export type Shown = string | number | boolean | null;

export const MAX_SHOWN_ENTRIES = 32;
const ID_SETS = new Set(['contenders', 'accessRights', 'allDisks']);

/** The readings of the ports that have any. A port changes in place, so they are taken afresh after every event. */
const PORT_READINGS = new Map([
  ['ioQueue', ['size']],
  ['mechanics', ['seekNs', 'rotationNs', 'mediaNs']],
]);

const SCSI_IDS = Array.from({ length: 16 }, (_, id) => id);

export const idsIn = (set: IdSet): number[] => SCSI_IDS.filter((id) => has(set, id));

/** A disk operation or a logical request, as against a user's object with keys of the same names. */
export function isRequest(value: unknown): value is DiskRequest {
  const { id, scheduler } = (value ?? {}) as Partial<DiskRequest>;
  return typeof id === 'number' && addressIn(scheduler) !== undefined;
}

/** Undefined for wiring and ports, which say nothing about the state. */
function show(value: unknown): Shown | undefined {
  if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value !== 'object' || addressIn(value)) return undefined;
  if ('scheduler' in value && 'id' in value) return `#${String(value.id)}`;
  if ('request' in value && 'type' in value) return `${String(value.type)} ${show(value.request)}`;
  if ('request' in value && 'stage' in value) return `${show(value.request)} ${String(value.stage)}`;
  if ('token' in value && 'disk' in value) return `token ${String(value.token)} at disk ${String(value.disk)}`;
  return 'request' in value ? show(value.request) : showOfArray(value);
}

/** An update or its lock, a member, or a transfer that is planned. */
function showOfArray(value: object): string | undefined {
  if ('stripe' in value && 'update' in value) return showOfArray(value.update as object);
  if ('pieces' in value && 'from' in value) {
    const { kind, from, to } = value as Update;
    return `${kind} of rows ${from} to ${to - 1}`;
  }
  if ('disk' in value && 'front' in value) {
    const { disk, front } = value as Member;
    return `disk ${disk}${front < Infinity ? ` to row ${front}` : ''}`;
  }
  if (!('diskIndex' in value && 'purpose' in value && 'isWrite' in value)) return undefined;
  return `${value.isWrite ? 'write' : 'read'} on disk ${String(value.diskIndex)}`;
}

function showList(list: readonly unknown[]): Shown[] | undefined {
  const entries = list.slice(0, MAX_SHOWN_ENTRIES).map(show);
  if (!entries.every((entry) => entry !== undefined)) return undefined;
  return list.length > entries.length ? [...entries, `and ${list.length - entries.length} more`] : entries;
}

/** A context or an event as a trace shows it. Keys that hold the same object as in `earlier` are left out. */
export function shownValues(source: object, earlier?: object): Values {
  const values: Values = {};
  for (const key in source) {
    const value: unknown = source[key as keyof object];
    const readings = PORT_READINGS.get(key);
    if (readings !== undefined && typeof value === 'object' && value !== null) {
      for (const reading of readings) values[`${key}.${reading}`] = show((value as Values)[reading]) ?? null;
    } else if (earlier?.[key as keyof object] !== value) {
      const shown =
        ID_SETS.has(key) && typeof value === 'number'
          ? idsIn(value as IdSet)
          : Array.isArray(value)
            ? showList(value)
            : show(value);
      if (shown !== undefined) values[key] = shown;
    }
  }
  return values;
}

export const isSame = (a: unknown, b: unknown): boolean =>
  a === b || (Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((item, at) => item === b[at]));

/** Brings `known` up to date, and returns what that changed; undefined if nothing. */
export function update<Known extends object>(known: Known, latest: Partial<Known>): Partial<Known> | undefined {
  let changes: Partial<Known> | undefined;
  for (const key in latest) {
    if (!isSame(known[key], latest[key]))
      (changes ??= {} as Partial<Known>)[key] = known[key] = latest[key] as Known[typeof key];
  }
  return changes;
}
