import type { AnyStateMachine } from 'xstate';
import { rolesOf } from '../../machines/role.ts';

/**
 * A shipped chart keeps its port up to date, with actions that pass on what its events carry. A user's own chart may
 * be written against version 1's ports, which kept themselves up to date. It is known by declaring no role, and gets a
 * port that calls `catchUp` before each use.
 */
export function portFor<Port extends object>(
  chart: AnyStateMachine,
  port: Port,
  catchUp: (member: PropertyKey) => void,
): Port {
  if (rolesOf(chart) !== undefined) return port;
  return new Proxy(port, {
    get(target, member): unknown {
      catchUp(member);
      const value: unknown = Reflect.get(target, member);
      return typeof value === 'function' ? value.bind(target) : value;
    },
  });
}
