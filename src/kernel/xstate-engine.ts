import {
  createActor,
  type AnyActor,
  type AnyActorRef,
  type AnyStateMachine,
  type EventObject,
  type InspectionEvent,
  type StateValue,
} from 'xstate';
import {
  activePaths,
  addressIn,
  MAX_MICROSTEPS,
  registerReference,
  type Address,
  type Child,
  type Engine,
  type Host,
  type Restrictions,
  type Runner,
} from './actor.ts';
import { INIT } from './children.ts';
import { eventType } from './event-type.ts';
import { Scope, type Steps } from './scope.ts';
import { isMachine, refuseRealTime, requireSupport } from './support.ts';
import { nameTransition, type TakenTransition } from './transition.ts';

/** The reference engine: XState's own interpreter, with the host in place of its clock and of its mailboxes. */
export const xstateEngine: Engine = (machine, self, host) => new XStateRunner(machine, self, host);

/** The members of XState's actors that are not public, and that this engine uses or replaces. */
interface Internals {
  id: string;
  logic: unknown;
  readonly options: { readonly id?: string; readonly input?: unknown };
  readonly _parent?: AnyActorRef;
  readonly _deferred: (() => void)[];
  _snapshot: unknown;
  _initState(): void;
  _send(event: EventObject): void;
  _stop(): unknown;
  _stopProcedure(): void;
  start(): unknown;
}

const internalsOf = (actor: AnyActorRef): Internals => actor as unknown as Internals;

/** A child before the event that starts it has been delivered. */
const NOT_STARTED = { status: 'active', value: {}, context: {} };

const bounded = new WeakMap<AnyStateMachine, AnyStateMachine>();
const runners = new WeakMap<object, XStateRunner>();
const childRecords = new WeakMap<object, Child>();
const actorsToStart = new WeakMap<EventObject, AnyActor>();

/** The runner whose step is in progress. */
let current: XStateRunner;

/** The same machine, but an endless chain of microsteps is an error and not a hang, and restrictions see the names it uses. */
function withChecks(machine: AnyStateMachine): AnyStateMachine {
  let limited = bounded.get(machine);
  if (limited === undefined) {
    const { actions, delays } = machine.implementations;
    const implementations = {
      ...machine.implementations,
      actions: new Proxy(actions, {
        get: (_, name: string) => (current.restrictions?.checkAction(name, actions[name]), actions[name]),
      }),
      delays: new Proxy(delays, {
        get:
          (_, name: string) =>
          (...all: never[]): unknown => {
            const delay: unknown = delays[name];
            const value: unknown = typeof delay === 'function' ? delay(...all) : delay;
            current.restrictions?.checkDelay(name, value);
            return value;
          },
      }),
    };
    limited = Object.assign(machine.provide({}), { options: { maxIterations: MAX_MICROSTEPS }, implementations });
    bounded.set(machine, limited);
  }
  return limited;
}

class XStateRunner implements Runner, Steps {
  readonly machine: AnyStateMachine;
  private actor: AnyActor | undefined = undefined;
  private readonly self: Address;
  private readonly host: Host;
  private readonly scope: Scope;
  /** Those of the `after` transitions, by the type of their event. */
  private readonly timers = new Map<string, number>();
  private readonly notices: EventObject[] = [];
  private taken: TakenTransition[] = [];

  constructor(machine: AnyStateMachine, self: Address, host: Host) {
    requireSupport(machine, 'xstate');
    this.machine = machine;
    this.self = self;
    this.host = host;
    this.scope = new Scope(self, host, this);
  }

  get value(): StateValue {
    return this.snapshot.value;
  }

  get context(): unknown {
    return this.snapshot.context;
  }

  get isRunning(): boolean {
    return this.scope.isRunning;
  }

  get children(): readonly Child[] {
    return this.scope.children.table;
  }

  get restrictions(): Restrictions | undefined {
    return this.self.restrictions;
  }

  get isDone(): boolean {
    return this.snapshot.status === 'done';
  }

  isIn(path: string): boolean {
    return activePaths(this.value).includes(path);
  }

  start(input: unknown): void {
    this.scope.start({ type: INIT, input } as EventObject);
  }

  receive(event: EventObject): void {
    this.scope.deliver(event);
  }

  receiveTraced(event: EventObject): readonly TakenTransition[] {
    return this.scope.deliver(event);
  }

  begin(init: EventObject): void {
    runAs(this);
    this.taken = [];
    const child = actorsToStart.get(init);
    const actor = (this.actor = child ?? this.createRoot(init));
    const prototype = Object.getPrototypeOf(actor) as Internals;
    runners.set(actor, this);
    if (child) prototype._initState.call(actor);
    // XState would swallow an error thrown by a listener, so notices are passed on after the step.
    actor.on('*', (notice: EventObject) => this.notices.push(notice));
    // Without an error observer XState throws from a real timer; finishStep() reads the error from the snapshot.
    actor.subscribe({ error: () => undefined });
    prototype.start.call(actor);
    this.finishStep();
  }

  step(event: EventObject): readonly TakenTransition[] {
    runAs(this);
    this.taken = [];
    internalsOf(this.actor!)._send(event);
    this.finishStep();
    return this.taken;
  }

  halt(): void {
    for (const timer of this.timers.values()) this.host.cancel(timer);
    if (this.isDone) return;
    internalsOf(this.actor!)._stopProcedure();
    this.actor = undefined;
  }

  private get snapshot(): { value: StateValue; context: unknown; status: string; error?: unknown } {
    return this.actor?.getSnapshot() ?? NOT_STARTED;
  }

  private createRoot(init: EventObject & { input?: unknown }): AnyActor {
    return createActor(withChecks(this.machine), {
      id: this.self.id,
      input: init.input,
      logger: (...values) => current.host.log(current.self, values),
      // An actor announces itself before its first step, which may create children already.
      inspect: ({ actorRef }) => {
        registerReference(actorRef, this.self);
        XStateRunner.takeOver((actorRef as AnyActor).system);
      },
    });
  }

  /** One system serves an actor and all below it. All that happens in it belongs to the step in progress. */
  private static takeOver(system: AnyActor['system']): void {
    Object.assign(system, {
      _sendInspectionEvent(seen: InspectionEvent): void {
        if (seen.type === '@xstate.actor') current.adopt(seen.actorRef as AnyActor);
        if (seen.type === '@xstate.microstep') current.taken.push(...seen._transitions.map(nameTransition));
      },
      _relay: (_: unknown, to: AnyActorRef, event: EventObject) => current.relay(to, event),
    });
    // A clock is given only a callback. The scheduler is given the event, which the fingerprint needs.
    system.scheduler = {
      schedule: (_, to, event, delay, id) => current.schedule(to, event, delay, id),
      cancel: (_, id) => current.cancel(id),
      cancelAll: () => undefined,
    };
  }

  /** Keeps a new child machine from running inside its parent's step. A reducer has no timers, and may stay there. */
  private adopt(actor: AnyActor): void {
    const internals = internalsOf(actor);
    const { logic, options } = internals;
    if (!isMachine(logic)) return refuseRealTime(logic, `${this.self.name} starts`);
    const init = { type: INIT, input: options.input };
    const { children } = this.scope;
    const child = children.start(options.id, logic, init);
    const stop = (): void => children.stop(child);
    actorsToStart.set(init, actor);
    childRecords.set(actor, child);
    registerReference(actor, child.address);
    Object.assign(internals, {
      id: child.address.id,
      logic: withChecks(logic),
      _initState: () => (internals._snapshot = NOT_STARTED),
      start: () => actor,
      // XState puts the stop off until the step's sends are made only if the child is running, which a parent cannot know.
      _stop() {
        const isPutOff = runners.has(actor) && actor.getSnapshot().status === 'active';
        if (isPutOff || !children.isEstablished(child)) stop();
        else internalsOf(internals._parent!)._deferred.push(stop);
      },
    });
  }

  private relay(to: AnyActorRef, event: EventObject): void {
    const address = addressIn(to);
    if (address === undefined && '_send' in Object(to)) return internalsOf(to)._send(event);
    const waitsForStart = address?.parent === this.self && !this.scope.children.isEstablished(childRecords.get(to));
    this.scope.send(address, event, waitsForStart);
  }

  private finishStep(): void {
    if (this.snapshot.status === 'error') throw this.snapshot.error;
    for (const notice of this.notices.splice(0)) this.scope.emit(notice);
  }

  private schedule(to: unknown, event: EventObject, delayNs: number, id: string | undefined): void {
    const { timers, host } = this;
    if (id !== event.type || eventType(id).delay === undefined)
      return this.scope.schedule(addressIn(to), event, delayNs, id);
    // An `after` timer always carries the same event, so it is registered once.
    if (!timers.has(id)) timers.set(id, host.createTimer(this.self, event));
    host.cancel(timers.get(id)!);
    host.arm(timers.get(id)!, delayNs);
  }

  private cancel(id: string | undefined): void {
    if (id === undefined) return;
    const timer = this.timers.get(id);
    if (timer === undefined) this.host.unschedule(this.self, id);
    else this.host.cancel(timer);
  }
}

function runAs(runner: XStateRunner): void {
  current = runner;
}
