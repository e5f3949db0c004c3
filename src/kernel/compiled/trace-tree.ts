import type { EventObject } from 'xstate';
import type { Address, Handler } from '../actor.ts';
import type { TakenTransition } from '../transition.ts';
import type { Chart, DecisionNode, Microstep } from './chart.ts';
import { Source } from './source.ts';

/** A handler is written once this many steps have gone without one, and again each time that count has grown fourfold. */
const FIRST_WRITING = 8;
/** These keep a handler small enough for V8 to optimise. Longer or rarer chains go on without it. */
const MAX_CHAIN = 16;
const MAX_TRACES = 60;

let handlersWritten = 0;

/** A chain of microsteps that has been seen to follow an event, and those that have been seen to follow it. */
export interface Trace {
  readonly length: number;
  readonly onward: Map<Microstep, Trace>;
}

/** Where a step stands between two guards, or before a raised event, in which case there is no choice yet. */
export interface Progress {
  readonly tree: TraceTree | undefined;
  readonly trace: Trace | undefined;
  readonly node: DecisionNode | undefined;
  readonly taken: readonly TakenTransition[];
}

export type Resume = (
  from: Progress,
  actor: Address,
  event: EventObject,
  raised: EventObject[],
) => readonly TakenTransition[];

/**
 * What has been seen to follow one type of event in one configuration. Its handler is one function for all of that: the
 * event's transitions, the `always` transitions and the raised events. Where a step goes a new way, the handler passes it
 * to `resume`.
 */
export class TraceTree {
  readonly start: Progress;
  handler: Handler | undefined = undefined;
  private readonly chart: Chart;
  private readonly node: DecisionNode;
  private readonly resume: Resume;
  private traces = 0;
  private writtenTraces = 0;
  private slowSteps = 0;
  private nextWriting = FIRST_WRITING;

  constructor(chart: Chart, node: DecisionNode, resume: Resume) {
    this.chart = chart;
    this.node = node;
    this.resume = resume;
    this.start = { tree: this, trace: { length: 0, onward: new Map() }, node, taken: [] };
  }

  /** Notes that a microstep followed a trace, and returns the longer trace if there is room for it. */
  extend(trace: Trace, microstep: Microstep): Trace | undefined {
    if (microstep.isLowered && !trace.onward.has(microstep) && trace.length < MAX_CHAIN && this.traces < MAX_TRACES) {
      trace.onward.set(microstep, { length: trace.length + 1, onward: new Map() });
      this.traces++;
    }
    return trace.onward.get(microstep);
  }

  /** Notes that a step has ended outside the handler. */
  countSlowStep(): void {
    if (++this.slowSteps < this.nextWriting || this.traces === this.writtenTraces) return;
    this.nextWriting *= 4;
    this.writtenTraces = this.traces;
    const { from, type } = this.node;
    const source = new Source(this.chart);
    const name = `on_${this.chart.machine.id}_${type.delay ?? type.name}_${++handlersWritten}`;
    this.handler = source.toFunction(name, this.write(source, this.start, from.row, [])) as Handler;
    if (type.column > 0) this.chart.handlers[from.row + type.column] = this.handler;
  }

  /** The code that goes on from a point. `raised` names the variables that hold the events still to be taken. */
  private write(source: Source, at: Progress, row: number, raised: readonly string[]): string {
    const { node, trace, taken } = at;
    const settle = row === this.node.from.row ? '' : `actor.row = ${row}; `;
    if (node === undefined && raised.length === 0) return `${settle}return ${source.constant(taken)};\n`;
    const leave = `${settle}return ${source.constant(this.resume)}(${source.constant(at)}, actor, event, [${raised.join()}]);\n`;
    const seen = [...trace!.onward.keys()];

    if (node === undefined) {
      const [first, ...others] = raised;
      const cases = [...new Set(seen.map(({ type }) => type))].map((type) => {
        const onward = { ...at, node: this.chart.decisionTree(this.chart.configurationAt(row), type) };
        return `if (${first}.type === ${JSON.stringify(type.name)}) { event = ${first};\n${this.write(source, onward, row, others)}}\n`;
      });
      return cases.join('') + leave;
    }
    if (!seen.some((microstep) => comesAfter(microstep, node))) return leave;
    if (node.guard !== undefined) {
      const branch = (holds: boolean): string => this.write(source, { ...at, node: node.after(holds) }, row, raised);
      return `if (${source.guard(node.guard, node.from)}) {\n${branch(true)}}\n${branch(false)}`;
    }

    const effects = node.actions.map((action) => source.action(action));
    const onward = {
      tree: this,
      trace: trace!.onward.get(node),
      node: node.asksAlways ? this.chart.decisionTree(node.next) : undefined,
      taken: [...taken, ...node.taken],
    };
    const waiting = [...raised, ...effects.flatMap((effect) => effect.raised ?? [])];
    return effects.map(({ code }) => code).join('') + this.write(source, onward, node.next.row, waiting);
  }
}

const comesAfter = (point: DecisionNode | undefined, earlier: DecisionNode): boolean =>
  point !== undefined && (point === earlier || comesAfter(point.parent, earlier));
