import type { AnyStateMachine } from 'xstate';
import type { Notice, SpindleEvent } from './vocabulary.ts';

/**
 * A part that an actor plays in a server, and the contract that the rest of the server relies on. `Context` is what
 * observers may read of its context. Several charts may play one role, as the systems' schedulers do.
 */
export interface Role<Context = unknown> {
  /** The `role` of its actors in an event trace, and the first word of their names. */
  readonly name: string;
  /** The events that other actors send it, each of which its chart must handle. */
  readonly accepts: readonly SpindleEvent['type'][];
  /** The notices that the accounts need from it. */
  readonly emits: readonly Notice['type'][];
  /** The states that observers test for. */
  readonly states: readonly string[];
  /** Never present. It makes the compiler refuse a chart whose context lacks what the role promises. */
  readonly reads?: (context: Context) => void;
}

export interface RoleDeclaration {
  readonly roles?: readonly Role<never>[];
}

/** For a chart's `meta`, which `.provide()` keeps. `Context` is the chart's own. */
export const actsAs = <Context>(...roles: readonly Role<Context>[]): RoleDeclaration => ({ roles });

/** Undefined for a chart that declares none, as one that a user has written may not. */
export const rolesOf = (chart: AnyStateMachine): RoleDeclaration['roles'] =>
  (chart.config.meta as RoleDeclaration | undefined)?.roles;
