import { createActor, type AnyActor, type AnyStateMachine, type EventObject, type StateValue } from 'xstate';
import { InputError } from '../common/errors.ts';
import { activePaths, Address, MAX_MICROSTEPS, type Engine, type Host, type Runner } from './actor.ts';
import { eventType } from './event-type.ts';
import { nameTransition, type TakenTransition } from './transition.ts';

/** The reference engine: XState's own interpreter, with the host in place of its clock. */
export const xstateEngine: Engine = (machine, input, self, host) => new XStateRunner(machine, input, self, host);

const bounded = new WeakMap<AnyStateMachine, AnyStateMachine>();

/** The same machine, but an endless chain of microsteps is an error and not a hang. */
function withMicrostepLimit(machine: AnyStateMachine): AnyStateMachine {
  let limited = bounded.get(machine);
  if (limited === undefined) {
    limited = Object.assign(machine.provide({}), { options: { maxIterations: MAX_MICROSTEPS } });
    bounded.set(machine, limited);
  }
  return limited;
}

class XStateRunner implements Runner {
  readonly machine: AnyStateMachine;
  private readonly actor: AnyActor;
  private readonly self: Address;
  private readonly host: Host;
  private readonly timers = new Map<string, number>();
  private readonly notices: EventObject[] = [];
  private readonly deliver: (event: EventObject) => void;

  constructor(machine: AnyStateMachine, input: unknown, self: Address, host: Host) {
    this.machine = machine;
    this.self = self;
    this.host = host;
    this.actor = createActor(withMicrostepLimit(machine), { id: self.id, input });
    // XState would swallow an error thrown by a listener, so notices are passed on after the step.
    this.actor.on('*', (notice: EventObject) => this.notices.push(notice));
    // Without an error observer XState throws from a real timer; finishStep() reads the error from the snapshot.
    this.actor.subscribe({ error: () => undefined });
    // A clock is given only a callback. The scheduler is given the event, which the fingerprint needs.
    this.actor.system.scheduler = {
      schedule: (source, target, event, delay, id) => {
        const to: unknown = target;
        if (source !== this.actor || !(to === this.actor || to instanceof Address)) {
          throw new InputError(`${self.id}: an invoked or spawned actor cannot use the virtual clock`);
        }
        this.schedule(to instanceof Address ? to : self, event, delay, id);
      },
      cancel: (_, id) => this.cancel(id),
      cancelAll: (actor) => {
        if (actor === this.actor) for (const id of this.timers.keys()) this.cancel(id);
      },
    };
    // XState hands an event for the actor itself straight to its mailbox. Here it is queued like any other.
    const mailbox = this.actor as unknown as { _send: (event: EventObject) => void };
    this.deliver = mailbox._send.bind(this.actor);
    mailbox._send = (event) => self._send(event);
  }

  get value(): StateValue {
    return this.snapshot.value;
  }

  get context(): unknown {
    return this.snapshot.context;
  }

  isIn(path: string): boolean {
    return activePaths(this.value).includes(path);
  }

  start(): void {
    this.actor.start();
    this.finishStep();
  }

  receive(event: EventObject): void {
    this.deliver(event);
    this.finishStep();
  }

  receiveTraced(event: EventObject): TakenTransition[] {
    const taken: TakenTransition[] = [];
    const inspection = this.actor.system.inspect((seen) => {
      if (seen.type === '@xstate.microstep') taken.push(...seen._transitions.map(nameTransition));
    });
    this.receive(event);
    inspection.unsubscribe();
    return taken;
  }

  private get snapshot(): { value: StateValue; context: unknown; status: string; error: unknown } {
    return this.actor.getSnapshot();
  }

  private finishStep(): void {
    if (this.snapshot.status === 'error') throw this.snapshot.error;
    for (const notice of this.notices.splice(0)) {
      this.host.note(notice);
      this.host.listenerOf(eventType(notice.type))?.(notice, this.self);
    }
  }

  private schedule(to: Address, event: EventObject, delayNs: number, id: string | undefined): void {
    // An `after` timer always carries the same event, so it is registered once.
    const isAfter = id === event.type && eventType(id).delay !== undefined;
    const timer = (isAfter ? this.timers.get(id) : undefined) ?? this.host.createTimer(to, event);
    if (id !== undefined) this.timers.set(id, timer);
    this.host.arm(timer, delayNs);
  }

  private cancel(id: string): void {
    const timer = this.timers.get(id);
    if (timer !== undefined) this.host.cancel(timer);
  }
}
