import type { EventObject } from 'xstate';
import type { Address } from '../actor.ts';
import type { Reference } from '../definition.ts';
import type { Chart, Fork } from './chart.ts';
import { Source } from './source.ts';

type Compiled<Value> = (actor: Address, event: EventObject) => Value;

/** Each guard and action of a chart as a function of its own, for steps that have no handler. */
export class BaselineTier {
  private readonly chart: Chart;
  private readonly guards = new Map<Fork, Compiled<unknown>>();
  private readonly actions = new Map<Reference, Compiled<EventObject | undefined>>();
  private readonly parameters = new Map<Reference, Compiled<unknown>>();

  constructor(chart: Chart) {
    this.chart = chart;
  }

  guard(fork: Fork): Compiled<unknown> {
    return (
      this.guards.get(fork) ??
      this.generate(this.guards, fork, (source) => `return ${source.guard(fork.guard, fork.from)};`)
    );
  }

  /** The function returns the event that the action raises, if it raises one. */
  action(action: Reference): Compiled<EventObject | undefined> {
    return (
      this.actions.get(action) ??
      this.generate(this.actions, action, (source) => {
        const { code, raised } = source.action(action);
        return `${code}return ${raised};`;
      })
    );
  }

  parametersOf(action: Reference): Compiled<unknown> {
    return (
      this.parameters.get(action) ??
      this.generate(this.parameters, action, (source) => `return ${source.parameters(action)};`)
    );
  }

  private generate<Key, Value>(
    known: Map<Key, Compiled<Value>>,
    key: Key,
    write: (source: Source) => string,
  ): Compiled<Value> {
    const source = new Source(this.chart);
    const compiled = source.toFunction('piece', write(source)) as Compiled<Value>;
    known.set(key, compiled);
    return compiled;
  }
}
