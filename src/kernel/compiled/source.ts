import { matchesState, type EventObject } from 'xstate';
import {
  implementationOf,
  lookUp,
  nameOf,
  type Callback,
  type Implementation,
  type Reference,
  type StateNode,
} from '../definition.ts';
import { eventType } from '../event-type.ts';
import { guessType, ignoresEvent } from './callback-text.ts';
import type { Chart, Configuration } from './chart.ts';

type Check = (snapshot: object, all: object, guard: object) => boolean;

/** By what it does, because a chart may have been made with another copy of XState, whose functions are other objects. */
function operatorOf(check: Check): 'and' | 'or' | 'not' {
  const gives = (...operands: boolean[]): boolean => check({}, {}, { guards: operands.map((value) => () => value) });
  if (gives(false, false)) return 'not';
  return gives(true, false) ? 'or' : 'and';
}

/** Statements, and the variable in which they leave the event that they raise, if they raise one. */
export interface Effect {
  readonly code: string;
  readonly raised?: string;
}

/**
 * The source of one generated function `(actor, event)`. Each guard, action and delay gets a call site of its own, so
 * that V8 can inline it. Only numbers and JSON strings are written into the source; every other value is passed in as
 * a constant.
 */
export class Source {
  private readonly chart: Chart;
  private readonly constants: unknown[] = [];
  private raises = 0;

  constructor(chart: Chart) {
    this.chart = chart;
  }

  constant(value: unknown): string {
    if (Number.isSafeInteger(value) && (value as number) > 0) return String(value);
    if (value === null || value === undefined || Object.is(value, 0)) return String(value);
    const index = this.constants.findIndex((known) => Object.is(known, value));
    return `k${index >= 0 ? index : this.constants.push(value) - 1}`;
  }

  /** An expression that is true if the guard holds in this configuration. */
  guard(reference: Reference, where: Configuration): string {
    const { machine } = this.chart;
    const found = lookUp(machine, 'guards', reference);
    if (found === undefined) {
      return this.call(() => {
        throw new Error(`the guard "${nameOf(reference)}" is not implemented`);
      });
    }
    if (typeof found !== 'function') return this.guard(found, where);
    const { check, guards = [], stateValue } = found as Implementation;
    if (check === undefined) return this.call(found, this.parameters(reference));
    if (typeof stateValue === 'string' && stateValue.startsWith('#')) {
      const state: unknown = machine.getStateNodeById(stateValue);
      return String(where.active.includes(state as StateNode));
    }
    if (stateValue !== undefined) return String(matchesState(stateValue, where.value));
    const operands = guards.map((operand) => this.guard(operand, where));
    const operator = operatorOf(check as Check);
    if (operator === 'not') return `!${operands[0]}`;
    return operator === 'and' ? `(${['true', ...operands].join(' && ')})` : `(${['false', ...operands].join(' || ')})`;
  }

  action(reference: Reference): Effect {
    const action = implementationOf(this.chart.machine, reference);
    const withParameters = (code: string): string => `{ const params = ${this.parameters(reference)}; ${code} }\n`;
    if (action?.type !== 'xstate.raise' || action.delay !== undefined)
      return { code: withParameters(action ? this.effect(action) : '') };
    const raised = `raised${this.raises++}`;
    return { code: `let ${raised}; ${withParameters(`${raised} = ${this.resolve(action.event)};`)}`, raised };
  }

  /** An expression for the parameters of a guard or an action. */
  parameters(reference: Reference): string {
    if (typeof reference !== 'object') return 'undefined';
    const { params } = reference;
    return typeof params === 'function' ? this.call(params as Callback) : this.constant(params);
  }

  /** V8 shares what it has learnt among functions with one text, so one that is to be optimised needs its own name. */
  toFunction(name: string, body: string): unknown {
    const code = [
      "'use strict';",
      ...this.constants.map((_, index) => `const k${index} = constants[${index}];`),
      `return function ${name.replace(/\W/g, '_')}(actor, event) {`,
      'const { context, host } = actor;',
      `${body}};`,
    ].join('\n');
    // oxlint-disable-next-line typescript/no-implied-eval -- generating code is this module's job
    const link = new Function('constants', 'eventType', code) as (...linked: unknown[]) => unknown;
    return link(this.constants, eventType);
  }

  private effect(action: Implementation): string {
    if (action.resolve === undefined) return `${this.resolve(action)};`;
    switch (action.type) {
      case 'xstate.assign':
        return this.assign(action.assignment ?? {});
      case 'xstate.sendTo':
        return this.withEvent(
          action,
          (type) =>
            `const to = ${this.resolve(action.to)}; host.post(to === undefined || to === null ? actor : to, sent, ${type});`,
        );
      case 'xstate.emit':
        return this.withEvent(action, (type) => `host.note(sent); host.listenerOf(${type})?.(sent, actor);`);
      case 'xstate.cancel':
        return `host.cancel(${this.timer(action.sendId)});`;
      default:
        return `host.arm(${this.timer(action.id)}, ${this.resolve(this.delay(action.delay))});`;
    }
  }

  /** All the new values are computed before any is stored, as in XState. */
  private assign(assignment: NonNullable<Implementation['assignment']>): string {
    if (typeof assignment === 'function') return `Object.assign(context, ${this.resolve(assignment)});`;
    const entries = Object.entries(assignment);
    return [
      ...entries.map(([, value], index) => `const v${index} = ${this.resolve(value)};`),
      ...entries.map(([key], index) => `context[${JSON.stringify(key)}] = v${index};`),
    ].join(' ');
  }

  /** Where the guess at the type is right, V8 drops the test of it. */
  private withEvent({ event }: Implementation, use: (type: string) => string): string {
    const declaration = `const sent = ${this.resolve(event)};`;
    if (typeof event !== 'function') return declaration + use(this.constant(eventType((event as EventObject).type)));
    const guess = guessType(event as Callback);
    const type = 'eventType(sent.type)';
    if (guess === undefined) return declaration + use(type);
    return declaration + use(`sent.type === ${JSON.stringify(guess)} ? ${this.constant(eventType(guess))} : ${type}`);
  }

  private delay(delay: unknown): unknown {
    return typeof delay === 'string' ? this.chart.machine.implementations.delays[delay] : delay;
  }

  private timer(id: unknown): string {
    return `actor.firstTimer + ${this.chart.timerEvents.findIndex(({ type }) => type === id)}`;
  }

  /** XState lets most things be either a value or a function that gives the value. */
  private resolve(value: unknown): string {
    return typeof value === 'function' ? this.call(value as Callback, 'params') : this.constant(value);
  }

  private call(callback: Callback, parameters = 'undefined'): string {
    const argument = ignoresEvent(callback) ? 'actor' : '{ context, event, self: actor }';
    return `${this.constant(callback)}(${argument}, ${parameters})`;
  }
}
