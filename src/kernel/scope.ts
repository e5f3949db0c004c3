import type { EventObject } from 'xstate';
import { Address, type Host } from './actor.ts';
import { Children, INIT, STOP } from './children.ts';
import { eventType } from './event-type.ts';
import type { TakenTransition } from './transition.ts';

/** What an engine does for one actor. */
export interface Steps {
  readonly context: unknown;
  /** The machine has reached its final state. */
  readonly isDone: boolean;
  begin(init: EventObject): void;
  step(event: EventObject): readonly TakenTransition[];
  /** Cancels the timers of the actor's `after` transitions. */
  halt(): void;
}

type Send = readonly [to: Address, event: EventObject];

/**
 * The life of one actor and of its children, which is the same on both engines. A step's sends go out in this order: those
 * that it made, then the stops of children, then the starts, and then what it sent to the children that it started.
 */
export class Scope {
  isRunning = false;
  readonly children: Children;
  private readonly self: Address;
  private readonly host: Host;
  private readonly steps: Steps;
  private afterStarts: Send[] = [];

  constructor(self: Address, host: Host, steps: Steps) {
    this.self = self;
    this.host = host;
    this.steps = steps;
    this.children = new Children(self, host);
  }

  start(init: EventObject): void {
    if (this.isRunning)
      throw new Error('it was started again while it was running. Stop it first, or give the new child another id');
    this.isRunning = true;
    this.steps.begin(init);
    this.endStep(init, false);
  }

  /** An actor that is not running ignores its events, as in XState. */
  deliver(event: EventObject): readonly TakenTransition[] {
    const isChild = this.self.parent !== undefined;
    if (isChild && event.type === INIT) return (this.start(event), []);
    if (!this.isRunning) return [];
    const isStopped = isChild && event.type === STOP;
    const taken = isStopped ? [] : this.steps.step(event);
    this.endStep(event, isStopped);
    return taken;
  }

  /** `waitsForStart` is for a send to a child that this step may yet start. */
  send(to: unknown, event: EventObject, waitsForStart: boolean): void {
    const address = this.allowed(to, event);
    if (waitsForStart) this.afterStarts.push([address, event]);
    else this.host.post(address, event, eventType(event.type));
  }

  schedule(to: unknown, event: EventObject, delayNs: number, id: string | undefined): void {
    const address = this.allowed(to, event);
    if (!(delayNs >= 0)) throw new RangeError(`the delay of ${event.type} is ${delayNs}`);
    this.host.schedule(this.self, address, event, delayNs, id);
  }

  emit(notice: EventObject): void {
    this.self.restrictions?.checkNotice(notice);
    this.host.note(notice);
    this.host.listenerOf(eventType(notice.type))?.(notice, this.self);
  }

  /** For the model checker, which goes on after a step that threw. */
  forgetStep(): void {
    this.afterStarts = [];
    this.children.forgetStep();
  }

  private allowed(to: unknown, event: EventObject): Address {
    if (typeof event?.type !== 'string') throw new TypeError('it sent something that is not an object with a type');
    if (!(to instanceof Address)) throw new TypeError(`it sent ${event.type} to something that is not an actor`);
    this.self.restrictions?.checkSend(this.self, to, event);
    return to;
  }

  private endStep(event: EventObject, isStopped: boolean): void {
    const { self, host, steps, children } = this;
    const hasEnded = isStopped || steps.isDone;
    if (hasEnded) children.stopAll();
    const post = (to: Address, sent: EventObject): void => host.post(to, sent, eventType(sent.type));
    children.endStep(event, hasEnded ? undefined : steps.context, post);
    if (this.afterStarts.length > 0) for (const [to, sent] of this.afterStarts.splice(0)) post(to, sent);
    if (!hasEnded) return;
    this.isRunning = false;
    steps.halt();
    host.unschedule(self);
  }
}
