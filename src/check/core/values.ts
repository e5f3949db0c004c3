import { InputError } from '../../common/errors.ts';
import { printable } from '../../common/printable.ts';
import { addressIn } from '../../kernel/actor.ts';

/** A port with state of its own, such as a queue. The checker holds its contents, and gives each step a copy. */
export abstract class StatefulPort {
  abstract get contents(): readonly unknown[];
  abstract with(contents: readonly unknown[]): StatefulPort;
}

/** Something that a chart holds or does, and that the model checker cannot follow. */
export const cannotCheck = (actor: string, problem: string): InputError =>
  new InputError(printable(`the model checker cannot follow ${actor}: ${problem}`));

const isPlain = (value: object): boolean => [Object.prototype, null].includes(Object.getPrototypeOf(value) as object);

/** What is inside a list, a plain object, a Set, a Map or a port, in the order in which a chart would meet it. */
function entriesOf(value: object): readonly (readonly [key: string | number, part: unknown])[] | undefined {
  if (Array.isArray(value)) return [...value.entries()];
  if (isPlain(value)) return Object.entries(value);
  if (value instanceof StatefulPort) return [...value.contents.entries()];
  if (value.constructor === Set) return [...[...(value as Set<unknown>)].entries()];
  return value.constructor === Map ? [...[...(value as Map<unknown, unknown>)].flat().entries()] : undefined;
}

function rebuilt(value: object, entries: readonly (readonly [string | number, unknown])[]): object {
  const parts = entries.map(([, part]) => part);
  if (Array.isArray(value)) return parts;
  if (value instanceof StatefulPort) return value.with(parts);
  if (value instanceof Set) return new Set(parts);
  if (value instanceof Map) return new Map(parts.flatMap((key, at) => (at % 2 ? [] : [[key, parts[at + 1]] as const])));
  return Object.fromEntries(entries);
}

/** The text of an object that stands for itself, such as a request; undefined for any other. */
export type Atoms = (value: object) => string | undefined;

/** Writes values as text. Two values have the same text only if no chart can tell them apart. */
export class ValueWriter {
  /** Called for every number, and for the length of every list, if set. */
  onNumber: ((path: readonly (string | number)[], value: number) => void) | undefined = undefined;
  private readonly actor: string;
  private readonly atoms: Atoms;
  private readonly path: (string | number)[] = [];
  private readonly open = new Set<object>();
  private shared: Map<object, number> | undefined = undefined;

  constructor(actor: string, atoms: Atoms) {
    this.actor = actor;
    this.atoms = atoms;
  }

  /** `name` is the path of the value. With `shared`, an object that is met twice is written as a reference, for `===` can tell. */
  write(name: string, value: unknown, shared?: Map<object, number>): string {
    this.path.length = 0;
    this.path.push(name);
    this.open.clear();
    this.shared = shared;
    return this.textOf(value);
  }

  private textOf(value: unknown): string {
    if (typeof value === 'number') {
      this.onNumber?.(this.path, value);
      return Object.is(value, -0) ? '-0' : String(value);
    }
    if (typeof value === 'string') return JSON.stringify(value);
    if (typeof value === 'bigint') return `${value}n`;
    if (value === null || value === undefined || typeof value === 'boolean') return String(value);
    if (typeof value === 'symbol') return this.refuse('is a symbol');
    const atom = this.atoms(value) ?? addressIn(value)?.name;
    if (atom !== undefined) return `<${atom}>`;
    if (typeof value === 'function') return this.refuse('is a function');
    const entries = entriesOf(value) ?? this.refuse(`is an instance of ${value.constructor?.name || 'a class'}`);
    const { shared, open, path } = this;
    if (open.has(value)) return this.refuse('contains itself');
    if (shared && entries.length > 0 && path.length > 1) {
      if (shared.has(value)) return `^${shared.get(value)}`;
      shared.set(value, shared.size);
    }
    open.add(value);
    this.onNumber?.([...path, 'length'], entries.length);
    let text = Array.isArray(value) ? '[' : isPlain(value) ? '{' : `${value.constructor.name}(`;
    for (const [key, part] of entries) {
      path.push(key);
      text += `${typeof key === 'string' ? `${JSON.stringify(key)}:` : ''}${this.textOf(part)},`;
      path.pop();
    }
    open.delete(value);
    return `${text}]`;
  }

  private refuse(what: string): never {
    const holdable = 'A state can hold numbers, text, lists, plain objects, Sets, Maps, actors and requests';
    throw cannotCheck(this.actor, `${pathText(this.path)} ${what}. ${holdable}.`);
  }
}

export const pathText = (path: readonly (string | number)[]): string =>
  path.map((key, at) => (typeof key === 'number' ? `[${key}]` : at === 0 ? key : `.${key}`)).join('');

/**
 * A value with some objects in it replaced. `replace` gives an object's replacement, or undefined to look inside it. What
 * holds nothing that is replaced stays the same object, and with one `done` what was shared stays shared.
 */
export function replaced<Value>(
  value: Value,
  replace: (part: object) => object | undefined,
  done = new Map<object, object>(),
): Value {
  if (typeof value !== 'object' || value === null) return value;
  let result = done.get(value) ?? replace(value);
  if (result === undefined) {
    done.set(value, value);
    const entries = entriesOf(value) ?? [];
    const after = entries.map(([key, part]) => [key, replaced(part, replace, done)] as const);
    result = after.every(([, part], at) => Object.is(part, entries[at]![1])) ? value : rebuilt(value, after);
  }
  done.set(value, result);
  return result as Value;
}

/** The functions and the instances of classes in an actor's input, each with its path. They are its ports, and never change. */
export function portsIn(
  value: unknown,
  path: string,
  found = new Map<unknown, string>(),
  seen = new Set<unknown>(),
): Map<unknown, string> {
  if ((typeof value !== 'object' && typeof value !== 'function') || value === null) return found;
  if (seen.has(value) || addressIn(value) || value instanceof StatefulPort) return found;
  seen.add(value);
  const entries = typeof value === 'function' ? undefined : entriesOf(value);
  if (entries === undefined) found.set(value, path);
  for (const [key, part] of entries ?? []) portsIn(part, `${path}.${key}`, found, seen);
  return found;
}
