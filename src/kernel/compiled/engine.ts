import type { AnyStateMachine, EventObject, StateValue } from 'xstate';
import { MAX_MICROSTEPS, type Address, type Engine, type Host, type Runner } from '../actor.ts';
import type { EventType } from '../event-type.ts';
import type { TakenTransition } from '../transition.ts';
import { ALWAYS, Chart, type Configuration, type Handler } from './chart.ts';

/** The fast engine: the same machine objects, lowered to generated code that updates a context in place. */
export const compiledEngine: Engine = (machine, input, self, host) => new CompiledRunner(machine, input, self, host);

/** How many `always` transitions may follow one another on the stack. */
const DEPTH = 32;

const NONE: readonly never[] = [];

const charts = new WeakMap<AnyStateMachine, Chart>();

function chartOf(machine: AnyStateMachine): Chart {
  let chart = charts.get(machine);
  if (chart === undefined) charts.set(machine, (chart = new Chart(machine)));
  return chart;
}

const copiers = new Map<string, (context: object) => object>();

/** A copy made by an object literal has all its fields inline, and one shape for all actors of a machine. */
function compactCopy(context: object): object {
  const fields = Object.keys(context)
    .map((key) => `[${JSON.stringify(key)}]`)
    .map((field) => `${field.slice(1, -1)}: context${field}`)
    .join();
  // oxlint-disable-next-line typescript/no-implied-eval -- the source holds JSON strings only
  if (!copiers.has(fields)) copiers.set(fields, new Function('context', `return { ${fields} };`) as typeof compactCopy);
  return copiers.get(fields)!(context);
}

/** Generated code reads and writes the public fields. */
export class CompiledRunner implements Runner {
  configuration!: Configuration;
  context: object = {};
  readonly machine: AnyStateMachine;
  readonly self: Address;
  readonly host: Host;
  /** An actor's timers have consecutive numbers. */
  readonly firstTimer: number;
  /** Plain actions of the first step; undefined once it is over. */
  heldBack: (() => void)[] | undefined = undefined;
  /** Collects the transitions of a traced step. */
  taken: readonly TakenTransition[] | undefined = undefined;
  private raised: { event: EventObject; type: EventType }[] | undefined = undefined;
  private readonly chart: Chart;
  private readonly input: unknown;

  constructor(machine: AnyStateMachine, input: unknown, self: Address, host: Host) {
    this.chart = chartOf(machine);
    this.machine = machine;
    this.input = input;
    this.self = self;
    this.host = host;
    this.firstTimer = this.chart.timerEvents.map((event) => host.createTimer(self, event))[0] ?? 0;
  }

  get value(): StateValue {
    return this.configuration.value;
  }

  isIn(path: string): boolean {
    return this.configuration.paths.has(path);
  }

  start(): void {
    const { input, self } = this;
    const initial: unknown = this.machine.config.context;
    this.context = compactCopy((typeof initial === 'function' ? initial({ input, self }) : initial) ?? {});
    const event = { type: 'xstate.init', input };
    const heldBack: (() => void)[] = (this.heldBack = []);
    this.finishMacrostep(event, this.chart.enter(this, event, DEPTH));
    this.heldBack = undefined;
    for (const action of heldBack) action();
  }

  receive(event: EventObject, type: EventType): void {
    const isUnfinished = this.handler(type)(this, event, DEPTH);
    if (isUnfinished || this.raised !== undefined) this.finishMacrostep(event, isUnfinished);
  }

  receiveTraced(event: EventObject, type: EventType): readonly TakenTransition[] {
    this.taken = NONE;
    this.receive(event, type);
    const { taken } = this;
    this.taken = undefined;
    return taken;
  }

  /** Most steps are one microstep, whose list is a constant of the generated code. */
  note(transitions: readonly TakenTransition[]): void {
    const taken = this.taken!;
    if (taken.length === 0) this.taken = transitions;
    else if (taken.length === 1 && transitions.length === 1) this.taken = [taken[0]!, transitions[0]!];
    else this.taken = [...taken, ...transitions];
  }

  /** Puts the actor in a state that it was in before. The caller restores the context and the timers. */
  rewind(configuration: Configuration): void {
    this.configuration = configuration;
    this.raised = undefined;
  }

  raise(event: EventObject, type: EventType): void {
    if (this.raised === undefined) this.raised = [{ event, type }];
    else this.raised.push({ event, type });
  }

  private handler(type: EventType): Handler {
    const { handlers } = this.configuration;
    const known = this.heldBack === undefined && type.index < handlers.length ? handlers[type.index] : undefined;
    return known ?? this.chart.handler(this.configuration, type, this.heldBack !== undefined);
  }

  /** Takes `always` transitions while there are any, then the next raised event, and so on until neither is left. */
  private finishMacrostep(first: EventObject, asksAlways: boolean): void {
    let event = first;
    let isUnfinished = asksAlways;
    for (let microsteps = 0, nextRaised = 0; microsteps < MAX_MICROSTEPS; microsteps += isUnfinished ? DEPTH : 1) {
      let type = ALWAYS;
      if (!isUnfinished) {
        const raised = this.raised?.[nextRaised++];
        if (raised === undefined) {
          this.raised = undefined;
          return;
        }
        ({ event, type } = raised);
      }
      isUnfinished = this.handler(type)(this, event, DEPTH);
    }
    throw new Error(`Infinite loop detected: more than ${MAX_MICROSTEPS} microsteps with no stable state`);
  }
}
