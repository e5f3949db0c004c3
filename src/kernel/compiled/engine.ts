import type { AnyStateMachine, EventObject, StateValue } from 'xstate';
import type { Address, Child, Engine, Host, Runner } from '../actor.ts';
import { INIT } from '../children.ts';
import { Scope, type Steps } from '../scope.ts';
import type { TakenTransition } from '../transition.ts';
import type { Configuration } from './chart.ts';
import { Interpreter } from './interpreter.ts';
import { Program } from './program.ts';

/** The fast engine: the same machine objects, lowered to generated code that updates a context in place. */
export const compiledEngine: Engine = (machine, self, host) => new CompiledRunner(machine, self, host);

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

/** All that a compiled actor remembers between two steps, but for its timers. */
export interface SavedActor {
  /** Undefined for a child that has not been started, or has been stopped. */
  readonly configuration: Configuration | undefined;
  readonly context: object;
  readonly children: readonly Child[];
}

const NO_CHILDREN: readonly Child[] = [];

/** The actor's state is in its address. Only an actor that needs them has a scope and an interpreter. */
export class CompiledRunner implements Runner, Steps {
  readonly self: Address;
  private readonly program: Program;
  private readonly host: Host;
  private readonly scope: Scope | undefined = undefined;
  private readonly interpreter: Interpreter | undefined = undefined;
  private hasState = false;

  constructor(machine: AnyStateMachine, self: Address, host: Host) {
    this.program = programOf(machine);
    this.self = self;
    this.host = host;
    const { handlers, timerEvents } = this.program.chart;
    self.firstTimer = timerEvents.map((event) => host.createTimer(self, event))[0] ?? 0;
    if (this.program.isWhollyLowered && self.parent === undefined && self.restrictions === undefined) {
      self.host = host;
      self.handlers = handlers;
    } else {
      this.scope = new Scope(self, host, this);
      this.interpreter = new Interpreter(machine, self, host, this.scope);
      self.host = this.interpreter as unknown as Host;
    }
  }

  get machine(): AnyStateMachine {
    return this.program.chart.machine;
  }

  get configuration(): Configuration | undefined {
    return this.hasState ? this.program.chart.configurationAt(this.self.row) : undefined;
  }

  get value(): StateValue {
    return this.configuration?.value ?? {};
  }

  get context(): object {
    return this.self.context;
  }

  get isRunning(): boolean {
    return this.configuration?.isDone === false;
  }

  get isDone(): boolean {
    return this.configuration?.isDone === true;
  }

  get children(): readonly Child[] {
    return this.scope?.children.table ?? NO_CHILDREN;
  }

  isIn(path: string): boolean {
    return this.configuration?.paths.has(path) === true;
  }

  start(input: unknown): void {
    const init = { type: INIT, input };
    if (this.scope) this.scope.start(init);
    else this.begin(init);
  }

  receive(event: EventObject): void {
    this.receiveTraced(event);
  }

  receiveTraced(event: EventObject): readonly TakenTransition[] {
    return this.scope ? this.scope.deliver(event) : this.program.step(this.self, event);
  }

  begin(init: EventObject & { readonly input?: unknown }): void {
    const { self, interpreter } = this;
    const initial: unknown = this.machine.config.context;
    self.context = {};
    const all = { input: init.input, self, spawn: interpreter?.spawner(init) };
    self.context = compactCopy((typeof initial === 'function' ? initial(all) : initial) ?? {});
    this.hasState = true;
    this.program.start(self, init);
    interpreter?.endStep(this.isDone);
  }

  step(event: EventObject): readonly TakenTransition[] {
    const taken = this.program.step(this.self, event);
    this.interpreter!.endStep(this.isDone);
    return taken;
  }

  halt(): void {
    const { self, host } = this;
    for (const index of this.program.chart.timerEvents.keys()) host.cancel(self.firstTimer + index);
    if (this.isDone) return;
    this.hasState = false;
    self.context = {};
  }

  /** Puts the actor in a state that it was in before. The caller restores the timers. */
  rewind({ configuration, context, children }: SavedActor): void {
    const { self, scope } = this;
    this.hasState = configuration !== undefined;
    self.row = configuration?.row ?? 0;
    self.context = context;
    if (scope === undefined) return;
    scope.forgetStep();
    this.interpreter!.forgetStep();
    scope.isRunning = this.isRunning;
    scope.children.table = children;
  }
}
