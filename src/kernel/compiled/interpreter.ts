import { matchesState, type AnyStateMachine, type EventObject, type StateValue } from 'xstate';
import { Address, type Host, type Listener } from '../actor.ts';
import { DONE_PREFIX, INIT } from '../children.ts';
import {
  implementationOf,
  logicOf,
  nameOf,
  rootOf,
  subtree,
  type Implementation,
  type Invocation,
  type Reference,
  type StateNode,
} from '../definition.ts';
import type { Scope } from '../scope.ts';
import { childMachine, isMachine, onlyOnXState } from '../support.ts';
import { FINISH } from './completion.ts';

/** What an action of a step can see and change, beyond its actor and its event. */
export interface StepState {
  /** The states that `enqueueActions` finds active: XState shows it those from before the transition. */
  readonly value: StateValue;
  readonly active: readonly StateNode[];
  readonly raised: EventObject[];
  /** Plain actions wait here during an actor's first step. */
  readonly heldBack: (() => void)[] | undefined;
}

type Arguments = { readonly context: object; readonly event: EventObject; readonly self: Address };
type Resolve = (...all: unknown[]) => [unknown, unknown, Reference[]];

/** The part of a host that generated code calls. */
export type CodeHost = Pick<Host, 'post' | 'arm' | 'cancel' | 'note' | 'listenerOf'>;

/**
 * Runs the actions that get no generated code: those on children and delayed events, `log` and `enqueueActions`. An actor
 * that has such an interpreter also has it as the host of its generated code, so that every send passes its scope.
 */
export class Interpreter implements CodeHost {
  private readonly machine: AnyStateMachine;
  private readonly self: Address;
  private readonly host: Host;
  private readonly scope: Scope;
  private readonly system: object;
  /** Children that were sent to by id before a state invoked them. */
  private awaited: string[] = [];
  private output: unknown = undefined;

  constructor(machine: AnyStateMachine, self: Address, host: Host, scope: Scope) {
    this.machine = machine;
    this.self = self;
    this.host = host;
    this.scope = scope;
    const refuse = (): never => {
      throw onlyOnXState(`${self.name} uses`, 'system.get()');
    };
    this.system = { get: refuse, getAll: refuse };
  }

  post(target: unknown, event: EventObject): void {
    const to = this.addressOf(target);
    const { children } = this.scope;
    this.scope.send(to, event, to?.parent === this.self && !children.isEstablished(children.find(to.id)));
  }

  /** Through a history state XState may enter a state that is active. Its timer then starts again. */
  arm(timer: number, delayNs: number): void {
    this.host.cancel(timer);
    this.host.arm(timer, delayNs);
  }

  cancel(timer: number): void {
    this.host.cancel(timer);
  }

  note(notice: EventObject): void {
    this.scope.emit(notice);
  }

  listenerOf(): Listener | undefined {
    return undefined;
  }

  /** `spawn`, for an `assign` or for the initial context. */
  spawner(event: EventObject): (src: unknown, options?: Invocation) => Address {
    return (src, options) =>
      this.spawn({ ...options, src }, typeof src === 'string' ? this.argumentsFor(event) : undefined);
  }

  /** Returns whether XState would see a change in the snapshot. */
  run(reference: Reference, event: EventObject, step: StepState): boolean {
    const { scope, self } = this;
    const action = implementationOf(this.machine, reference);
    const all = { ...this.argumentsFor(event), system: this.system };
    const { params: given } = (typeof reference === 'object' ? reference : {}) as { params?: unknown };
    const params: unknown = typeof given === 'function' ? given(all) : given;
    const valueOf = (value: unknown): unknown => (typeof value === 'function' ? value(all, params) : value);
    if (action === undefined) return (self.restrictions?.checkAction(nameOf(reference)!, action), false);

    switch (action.resolve && action.type) {
      case undefined: {
        const run = action.bind(null, ...([{ ...all, context: { ...all.context } }, params] as never[]));
        return (step.heldBack ? step.heldBack.push(run) : run(), false);
      }
      case 'xstate.assign':
        return (this.assign(action, { ...all, spawn: this.spawner(event) }, params), true);
      case 'xstate.raise':
      case 'xstate.sendTo': {
        const sent = valueOf(action.event) as EventObject;
        const { delay } = action;
        const delayNs = valueOf(typeof delay === 'string' ? this.machine.implementations.delays[delay] : delay);
        if (typeof delay === 'string') self.restrictions?.checkDelay(delay, delayNs);
        const to = valueOf(action.to) || self;
        if (typeof delayNs === 'number')
          scope.schedule(this.addressOf(to), sent, delayNs, action.id as string | undefined);
        else if (action.type === 'xstate.raise') step.raised.push(sent);
        else this.post(to, sent);
        return false;
      }
      case 'xstate.emit':
        return (scope.emit(valueOf(action.event) as EventObject), false);
      case 'xstate.cancel': {
        const id = valueOf(action.sendId) as string | undefined;
        if (id !== undefined) this.host.unschedule(self, id);
        return false;
      }
      case 'xstate.log':
        return (this.host.log(self, [...(action.label ? [action.label] : []), valueOf(action.value)]), false);
      case 'xstate.spawnChild':
        return (this.spawn({ ...action, id: valueOf(action.id) }, all), true);
      case 'xstate.stopChild':
        return (this.stop(valueOf(action.actorRef)), true);
      case 'xstate.enqueueActions': {
        const matches = (value: StateValue): boolean => matchesState(value, step.value);
        const snapshot = { machine: this.machine, context: all.context, _nodes: step.active, matches };
        const [, , actions] = (action.resolve as Resolve)(all, snapshot, all, params, action);
        return actions.map((each) => this.run(each, event, step)).includes(true);
      }
      case FINISH:
        return ((this.output = valueOf(action.value)), true);
      default:
        throw onlyOnXState(`${self.name} runs`, `the action ${action.type}`);
    }
  }

  /** `isDone` if the step took the machine to its final state. */
  endStep(isDone: boolean): void {
    const { id, parent } = this.self;
    const missing = this.awaited.splice(0).find((child) => !this.scope.children.wasStartedInStep(child));
    if (missing !== undefined) throw this.noSuchActor(missing);
    if (isDone && parent)
      this.post(parent, { type: DONE_PREFIX + id, output: this.output, actorId: id } as EventObject);
  }

  forgetStep(): void {
    this.awaited = [];
  }

  private argumentsFor(event: EventObject): Arguments {
    return { context: this.self.context, event, self: this.self };
  }

  private assign({ assignment = {} }: Implementation, all: Arguments & { spawn: unknown }, params: unknown): void {
    const valueOf = (value: unknown): unknown => (typeof value === 'function' ? value(all, params) : value);
    const changes =
      typeof assignment === 'function'
        ? valueOf(assignment)
        : Object.fromEntries(Object.entries(assignment).map(([key, value]) => [key, valueOf(value)]));
    Object.assign(this.self.context, changes);
  }

  /** Without `all`, an input that is a function is passed on as it is. */
  private spawn(invocation: Invocation, all: Arguments | undefined): Address {
    const machine = childMachine(this.machine, invocation, `${this.self.name} starts`);
    const { id, input: given } = invocation;
    const input: unknown = typeof given === 'function' && all ? given(all) : given;
    const name = id === undefined ? undefined : String(id as string);
    return this.scope.children.start(name, machine, { type: INIT, input } as EventObject).address;
  }

  private stop(target: unknown): void {
    const { children } = this.scope;
    if (typeof target === 'string') return children.stop(children.find(target));
    if (!(target instanceof Address)) return;
    if (target.parent !== this.self) throw new Error(`it cannot stop ${target.name}, which is not its child`);
    children.stop(children.find(target.id));
  }

  private addressOf(target: unknown): Address | undefined {
    const { self, machine } = this;
    if (typeof target !== 'string') return target instanceof Address ? target : undefined;
    if (target === '#_internal') return self;
    const { children } = this.scope;
    const known = target === '#_parent' ? self.parent : children.find(target.replace(/^#_/, ''))?.address;
    if (known !== undefined) return known;
    // A state's entry actions come before its invocations, and may send to them.
    const invoked = subtree(rootOf(machine))
      .flatMap(({ invoke }) => invoke)
      .find(({ id }) => id === target);
    const logic = logicOf(machine, invoked?.src);
    if (!isMachine(logic)) throw this.noSuchActor(target);
    this.awaited.push(target);
    return children.addressFor(target, logic);
  }

  private noSuchActor(id: string): Error {
    return new Error(`Unable to send event to actor '${id}' from machine '${this.machine.id}'.`);
  }
}
