import type { AnyStateMachine, EventObject, StateValue } from 'xstate';
import type { Address, Engine, Host, Runner } from '../actor.ts';
import type { TakenTransition } from '../transition.ts';
import type { Configuration } from './chart.ts';
import { Program } from './program.ts';

/** The fast engine: the same machine objects, lowered to generated code that updates a context in place. */
export const compiledEngine: Engine = (machine, input, self, host) => new CompiledRunner(machine, input, self, host);

const programs = new WeakMap<AnyStateMachine, Program>();

function programOf(machine: AnyStateMachine): Program {
  let program = programs.get(machine);
  if (program === undefined) programs.set(machine, (program = new Program(machine)));
  return program;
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

/** The actor's state is in its address. */
export class CompiledRunner implements Runner {
  readonly self: Address;
  private readonly program: Program;
  private input: unknown;

  constructor(machine: AnyStateMachine, input: unknown, self: Address, host: Host) {
    this.program = programOf(machine);
    this.input = input;
    this.self = self;
    const { handlers, timerEvents } = this.program.chart;
    self.host = host;
    self.handlers = handlers;
    self.firstTimer = timerEvents.map((event) => host.createTimer(self, event))[0] ?? 0;
  }

  get machine(): AnyStateMachine {
    return this.program.chart.machine;
  }

  get configuration(): Configuration {
    return this.program.chart.configurationAt(this.self.row);
  }

  get value(): StateValue {
    return this.configuration.value;
  }

  get context(): object {
    return this.self.context;
  }

  isIn(path: string): boolean {
    return this.configuration.paths.has(path);
  }

  start(): void {
    const { input, self } = this;
    const initial: unknown = this.machine.config.context;
    const event = { type: 'xstate.init', input };
    this.input = undefined;
    self.context = compactCopy((typeof initial === 'function' ? initial({ input, self }) : initial) ?? {});
    this.program.start(self, event);
  }

  receive(event: EventObject): void {
    this.program.step(this.self, event);
  }

  receiveTraced(event: EventObject): readonly TakenTransition[] {
    return this.program.step(this.self, event);
  }

  /** Puts the actor in a state that it was in before. The caller restores the timers. */
  rewind(configuration: Configuration, context: object): void {
    this.self.row = configuration.row;
    this.self.context = context;
  }
}
