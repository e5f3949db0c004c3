import { addressIn } from '../kernel/actor.ts';
import type { Values } from './format.ts';
import { isRequest, MAX_SHOWN_ENTRIES, type Shown } from './shown-values.ts';

// Shows a user's values by their types alone. With these limits a record stays within the length of a line.

const MAX_KEYS = 100;
const MAX_KEY_LENGTH = 100;
/** Of all that is shown under one key. */
const MAX_LENGTH = 2000;
const MAX_DEPTH = 6;

const cut = (text: string, room: number): string =>
  text.length > room ? `${text.slice(0, Math.max(0, room))}…` : text;

/** A getter is not called, because recording must not change a run. */
const fieldsOf = (source: object): [string, unknown][] =>
  Object.keys(source).map((key) => [key, Object.getOwnPropertyDescriptor(source, key)!.value]);

const isList = (value: unknown): value is unknown[] | Set<unknown> => Array.isArray(value) || value instanceof Set;

/** The first of `count` items, for as long as there is room, and then how many are left. */
function firstOf<Item>(
  items: Iterable<Item>,
  count: number,
  room: number,
  show: (item: Item, room: number) => Shown,
): Shown[] {
  const shown: Shown[] = [];
  for (const item of items) {
    if (room <= 0 || shown.length === MAX_SHOWN_ENTRIES) return [...shown, `and ${count - shown.length} more`];
    shown.push(show(item, room));
    room -= String(shown.at(-1)).length + 2;
  }
  return shown;
}

const sizeOf = (list: unknown[] | Set<unknown>): number => (list instanceof Set ? list.size : list.length);

/** `outer` are the objects that the value lies within. */
function textOf(value: unknown, room: number, outer: readonly object[]): string {
  if (typeof value === 'string') return JSON.stringify(cut(value, room));
  if (typeof value === 'function') return '(function)';
  if (typeof value !== 'object' || value === null) return cut(String(value), room);
  const address = addressIn(value);
  if (address) return cut(address.name, room);
  if (isRequest(value)) return `#${value.id}`;
  if (outer.includes(value)) return '(cycle)';
  if (outer.length === MAX_DEPTH) return '…';
  if (value instanceof Date) return String(value.toJSON());
  const inner = (part: unknown, left: number): string => textOf(part, left, [...outer, value]);
  if (isList(value)) return `[${firstOf(value, sizeOf(value), room, inner).join(', ')}]`;
  const entries: [unknown, unknown][] = value instanceof Map ? [...value] : fieldsOf(value);
  const entryText = ([key, part]: [unknown, unknown], left: number): string => {
    const name = value instanceof Map ? inner(key, left) : cut(key as string, left);
    return `${name}: ${inner(part, left - name.length)}`;
  };
  return `{${firstOf(entries, entries.length, room, entryText).join(', ')}}`;
}

function show(value: unknown, room: number, outer: readonly object[]): Shown {
  if (value === null || typeof value === 'boolean' || Number.isFinite(value)) return value as Shown;
  return typeof value === 'string' ? cut(value, room) : textOf(value, room, outer);
}

/** The context or an event of a protocol or a child. A key whose value is undefined is left out. */
export function opaqueValues(source: object): Values {
  const fields = fieldsOf(source).filter(([, value]) => value !== undefined);
  const shown = fields
    .slice(0, MAX_KEYS)
    .map(([key, value]) => [
      cut(key, MAX_KEY_LENGTH),
      isList(value)
        ? firstOf(value, sizeOf(value), MAX_LENGTH, (item, room) => show(item, room, [value]))
        : show(value, MAX_LENGTH, []),
    ]);
  if (fields.length > MAX_KEYS) shown.push(['…', `and ${fields.length - MAX_KEYS} more`]);
  return Object.fromEntries(shown) as Values;
}
