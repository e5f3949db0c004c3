import type { AnyStateMachine, EventObject } from 'xstate';
import type { ActorState, Address } from '../../kernel/actor.ts';

/**
 * Opaque values that pass between actors, such as requests. Each has a whole number as its code, and may have a field whose
 * value is chosen only when a chart first reads it.
 */
export interface Symbols {
  codeOf(value: object): number | undefined;
  /** The code of the first symbol whose unchosen field has been read since the last call. */
  takeUnchosen(): number | undefined;
  /** Chooses that field, by a substitution. */
  choose(code: number): void;
  /** What the model is to learn of a notice, or of an event that is sent to an actor, as a whole number. */
  factOf(event: EventObject, to?: Address): number | undefined;
  learn(fact: number): void;
}

/** What a model tells its network about its actors. */
export interface NetworkRules {
  /**
   * The model's number, from 1 to 15, for a timer of an `after` transition, if it has a rule on when that may run out; else 0. Any other
   * timer is *free*: it may run out at any moment. So is an actor's second timer with a rule.
   */
  ruleOf(actor: Address, machine: AnyStateMachine, eventType: string): number;
  /** Whether a chart is known to keep all its state in its context, to change none in place, and to compare only by symbols. */
  isTrusted(machine: AnyStateMachine): boolean;
  /** The keys of a trusted chart's context that begin as its input, and do not stay so. */
  readonly changingInputs?: ReadonlySet<string>;
  /** Whether the order in which its states were entered is known not to matter. */
  hasTrustedStates(machine: AnyStateMachine): boolean;
  readonly symbols?: Symbols;
  /** Shared by the networks of one check, so that the number of a free timer means the same in all. */
  readonly actorNumbers: Map<string, number>;
}

/** No timer has a rule and no chart is trusted, which suits any actors. */
export const noRules = (): NetworkRules => ({
  ruleOf: () => 0,
  isTrusted: () => false,
  hasTrustedStates: () => false,
  actorNumbers: new Map(),
});

/** Actors with no clock: the caller chooses which timer runs out next. An actor goes by the index of its address. */
export interface Network {
  address(name: string, tag?: object): Address;
  spawn<Context>(address: Address, machine: AnyStateMachine, input: unknown): ActorState<Context>;
  /** The rule of the timer that an actor is waiting on; 0 if it has none with a rule. */
  rule(actor: number): number;
  /** Ends that timer, and delivers all that follows from it. */
  fire(actor: number): void;
  /** The free timers that are armed, as numbers below `FREE_TIMERS`. */
  freeTimers(): readonly number[];
  fireFree(timer: number): void;
  /** Delivers events from outside, and whatever the actors have sent as they started, and all that follows. */
  send(events: readonly (readonly [Address, EventObject])[]): void;
  /** Says that what this actor's ports answer now depends on this number, and on nothing else outside the actor. */
  setVariant(actor: number, variant: number): void;
  /** Calls `visit` with the code of each symbol that any actor holds. */
  forEachSymbol(visit: (code: number) => void): void;
  /** The state of every actor. It is equal for two moments only if they have the same future. */
  describe(): string;
}

export const TIMERS_PER_ACTOR = 256;
export const FREE_TIMERS = 4096 * TIMERS_PER_ACTOR;

/** The number of an actor's first free timer. */
export function firstFreeTimer({ actorNumbers }: NetworkRules, { name }: Address): number {
  if (!actorNumbers.has(name)) actorNumbers.set(name, actorNumbers.size);
  return actorNumbers.get(name)! * TIMERS_PER_ACTOR;
}

/** Real protocols need a few dozen after any one timer. */
export const MAX_EVENTS_IN_EXCHANGE = 10_000;
export const ENDLESS_EXCHANGE = 'the machines send to one another without end';
