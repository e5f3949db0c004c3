import type { AnyStateMachine, EventObject } from 'xstate';
import type { Address, Child } from '../../kernel/actor.ts';
import type { Configuration } from '../../kernel/compiled/chart.ts';
import type { NetworkRules } from './network.ts';
import { portsIn, StatefulPort, ValueWriter } from './values.ts';

/** An armed timer: that of an `after` transition, or a delayed `raise` or `sendTo`. */
export interface Timer {
  readonly to: Address;
  readonly event: EventObject;
  readonly isDelayed: boolean;
  /** What `cancel` takes. */
  readonly id: string | undefined;
}

/** All that one actor can read. */
export interface LocalState {
  /** Undefined for a child that is not running. */
  readonly configuration: Configuration | undefined;
  readonly context: object;
  readonly children: readonly Child[];
  /** In the order of `inOrder`. */
  readonly timers: readonly Timer[];
}

export const NOT_RUNNING: LocalState = { configuration: undefined, context: {}, children: [], timers: [] };

/** An order that is the same on every engine: `after` timers by name, and then delayed events, oldest first. */
export function inOrder<Each extends Timer>(timers: Each[]): Each[] {
  const rank = ({ isDelayed, event }: Timer): string => (isDelayed ? '~' : event.type);
  return timers.length < 2 ? timers : timers.toSorted((a, b) => (rank(a) < rank(b) ? -1 : Number(rank(a) > rank(b))));
}

/** Writes the local states of one actor as text. */
export class LocalWriter {
  readonly values: ValueWriter;
  /** The codes of the symbols that have been written. The caller empties it. */
  codes: number[] = [];
  private readonly self: Address;
  private readonly machine: AnyStateMachine;
  private readonly rules: NetworkRules;
  private readonly input: Readonly<Record<string, unknown>>;
  readonly ports: ReadonlyMap<unknown, string>;

  /** A child has no fixed input, and may hold the ports of its parent. */
  constructor(self: Address, machine: AnyStateMachine, rules: NetworkRules, input: unknown, parent?: LocalWriter) {
    this.self = self;
    this.machine = machine;
    this.rules = rules;
    this.input = Object(input) as Record<string, unknown>;
    this.ports = parent?.ports ?? portsIn(input, 'input');
    this.values = new ValueWriter(self.name, (value) => {
      const code = rules.symbols?.codeOf(value);
      if (code === undefined) return this.ports.get(value);
      this.codes.push(code);
      return `#${code}`;
    });
  }

  /** The position of the one timer that has a rule, or −1, and that rule. */
  ruledAmong(timers: readonly Timer[]): [position: number, rule: number] {
    const rules = timers.map((timer) => this.ruleOf(timer));
    const position = rules.findIndex((rule) => rule !== 0);
    return [position, rules[position] ?? 0];
  }

  ruleOf({ event, isDelayed }: Timer): number {
    return isDelayed || this.self.parent ? 0 : this.rules.ruleOf(this.self, this.machine, event.type);
  }

  statesOf({ text, row }: Configuration): string {
    return this.rules.hasTrustedStates(this.machine) ? text : String(row);
  }

  /** All but those that hold a fixed input. A chart that is not trusted may change an object of its input in place. */
  changingKeys(context: object): string[] {
    const { input } = this;
    const isTrusted = this.rules.isTrusted(this.machine);
    const isFixed = ([key, value]: [string, unknown]): boolean =>
      key in input &&
      value === input[key] &&
      !(value instanceof StatefulPort) &&
      (isTrusted ? !this.rules.changingInputs?.has(key) : typeof value !== 'object');
    return Object.entries(context).flatMap((entry) => (isFixed(entry) ? [] : entry[0]));
  }

  /** The text of each part, under its path. */
  partsOf(
    { context, children, timers }: Omit<LocalState, 'configuration'>,
    shared?: Map<object, number>,
  ): [string, string][] {
    const { values } = this;
    const parts = this.changingKeys(context).map((key): [string, string] => [
      `context.${key}`,
      values.write(`context.${key}`, context[key as keyof object], shared),
    ]);
    for (const { to, event, isDelayed, id } of timers) {
      const path = `the delayed event ${event.type}`;
      parts.push(
        isDelayed ? [path, `${to.name} ${JSON.stringify(id)} ${values.write(path, event, shared)}`] : [event.type, ''],
      );
    }
    for (const { address, hasEnded } of children) parts.push([`the child ${address.id}`, String(hasEnded)]);
    return parts;
  }
}

export const joined = (parts: readonly (readonly [string, string])[]): string =>
  parts.map(([path, text]) => `${path}=${text}`).join('\n');
