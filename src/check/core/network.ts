/** The named delays that a model has rules for. Each is one bit, and an actor has at most one timer of a name running. */
export interface Delays {
  /** 0 for a delay that the model does not know. */
  bitOf(name: string | undefined): number;
  /** What is thrown when an actor waits on such a delay, whose timer would never run out. */
  readonly unknown: string;
}

/** Actors with no clock: the caller chooses which timer runs out next. An actor goes by the index of its address. */
export interface Network {
  /** The delays that an actor is waiting on. */
  armed(actor: number): number;
  /** Ends one of them, and delivers all that follows from it. */
  fire(actor: number, delay: number): void;
}

/** A port with state of its own, such as a queue. The checker copies it, and tells two apart by their JSON. */
export abstract class StatefulPort {
  abstract clone(): StatefulPort;
  abstract toJSON(): unknown;
}

/** Real protocols need a few dozen after any one timer. */
export const MAX_EVENTS_IN_EXCHANGE = 10_000;
export const ENDLESS_EXCHANGE = 'the machines send to one another without end';
