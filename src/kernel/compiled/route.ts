import type { EventObject } from 'xstate';
import type { Address, Handler } from '../actor.ts';
import type { TakenTransition } from '../transition.ts';
import type { Chart, Choice, Microstep } from './chart.ts';
import { Source } from './source.ts';

/** A handler is written once this many steps have gone without one, and again each time that count has grown fourfold. */
const FIRST_WRITING = 8;
/** These keep a handler small enough for V8 to optimise. Longer or rarer chains go on without it. */
const MAX_CHAIN = 16;
const MAX_TRAILS = 60;

let handlersWritten = 0;

/** A chain of microsteps that has been seen to follow an event, and those that have been seen to follow it. */
export interface Trail {
  readonly length: number;
  readonly onward: Map<Microstep, Trail>;
}

/** Where a step stands between two guards, or before a raised event, in which case there is no choice yet. */
export interface Progress {
  readonly route: Route | undefined;
  readonly trail: Trail | undefined;
  readonly choice: Choice | undefined;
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
export class Route {
  readonly start: Progress;
  handler: Handler | undefined = undefined;
  private readonly chart: Chart;
  private readonly choice: Choice;
  private readonly resume: Resume;
  private trails = 0;
  private writtenTrails = 0;
  private slowSteps = 0;
  private nextWriting = FIRST_WRITING;

  constructor(chart: Chart, choice: Choice, resume: Resume) {
    this.chart = chart;
    this.choice = choice;
    this.resume = resume;
    this.start = { route: this, trail: { length: 0, onward: new Map() }, choice, taken: [] };
  }

  /** Notes that a microstep followed a trail, and returns the longer trail if there is room for it. */
  extend(trail: Trail, microstep: Microstep): Trail | undefined {
    if (!trail.onward.has(microstep) && trail.length < MAX_CHAIN && this.trails < MAX_TRAILS) {
      trail.onward.set(microstep, { length: trail.length + 1, onward: new Map() });
      this.trails++;
    }
    return trail.onward.get(microstep);
  }

  /** Notes that a step has ended outside the handler. */
  countSlowStep(): void {
    if (++this.slowSteps < this.nextWriting || this.trails === this.writtenTrails) return;
    this.nextWriting *= 4;
    this.writtenTrails = this.trails;
    const { from, type } = this.choice;
    const source = new Source(this.chart);
    const name = `on_${this.chart.machine.id}_${type.delay ?? type.name}_${++handlersWritten}`;
    this.handler = source.toFunction(name, this.write(source, this.start, from.row, [])) as Handler;
    if (type.column > 0) this.chart.handlers[from.row + type.column] = this.handler;
  }

  /** The code that goes on from a point. `raised` names the variables that hold the events still to be taken. */
  private write(source: Source, at: Progress, row: number, raised: readonly string[]): string {
    const { choice, trail, taken } = at;
    const settle = row === this.choice.from.row ? '' : `actor.row = ${row}; `;
    if (choice === undefined && raised.length === 0) return `${settle}return ${source.constant(taken)};\n`;
    const leave = `${settle}return ${source.constant(this.resume)}(${source.constant(at)}, actor, event, [${raised.join()}]);\n`;
    const seen = [...trail!.onward.keys()];

    if (choice === undefined) {
      const [first, ...others] = raised;
      const cases = [...new Set(seen.map(({ type }) => type))].map((type) => {
        const onward = { ...at, choice: this.chart.choice(this.chart.configurationAt(row), type) };
        return `if (${first}.type === ${JSON.stringify(type.name)}) { event = ${first};\n${this.write(source, onward, row, others)}}\n`;
      });
      return cases.join('') + leave;
    }
    if (!seen.some((microstep) => comesAfter(microstep, choice))) return leave;
    if (choice.guard !== undefined) {
      const branch = (holds: boolean): string =>
        this.write(source, { ...at, choice: choice.after(holds) }, row, raised);
      return `if (${source.guard(choice.guard, choice.from)}) {\n${branch(true)}}\n${branch(false)}`;
    }

    const effects = choice.actions.map((action) => source.action(action));
    const onward = {
      route: this,
      trail: trail!.onward.get(choice),
      choice: choice.asksAlways ? this.chart.choice(choice.next) : undefined,
      taken: [...taken, ...choice.taken],
    };
    const waiting = [...raised, ...effects.flatMap((effect) => effect.raised ?? [])];
    return effects.map(({ code }) => code).join('') + this.write(source, onward, choice.next.row, waiting);
  }
}

const comesAfter = (point: Choice | undefined, earlier: Choice): boolean =>
  point !== undefined && (point === earlier || comesAfter(point.parent, earlier));
