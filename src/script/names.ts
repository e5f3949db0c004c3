import { NOTICE_TYPES } from '../../machines/vocabulary.ts';
import { ALL_CHARTS, SYSTEM_NOTICES } from '../systems/index.ts';
import type { SimulationEvent } from './controls.ts';

/** A name, a role such as `bus`, or a name with `*` in it. */
export function actorTest(pattern: string): (name: string) => boolean {
  const pieces = pattern.split(/\*+/).map((piece) => piece.replace(/\W/g, '\\$&'));
  const expression = new RegExp(`^${pieces.join('.*')}(:.*)?$`, 'i');
  return (name) => expression.test(name);
}

/** The types of the charts' events and notices, and the names of their delays. */
export function knownTypes(): string[] {
  const ofCharts = Object.values(ALL_CHARTS).flatMap((machine) => [
    ...machine.events,
    ...Object.keys(machine.implementations.delays),
  ]);
  return [...new Set([...ofCharts, ...NOTICE_TYPES, ...SYSTEM_NOTICES])]
    .filter((type) => !type.startsWith('xstate.'))
    .sort();
}

/** An event goes by its type, by its delay's name if it is a timer, and by the type of each notice that it caused. */
export function hasType({ type, delay, notices }: SimulationEvent, wanted: string): boolean {
  return (delay ?? type) === wanted || notices.some((notice) => notice.type === wanted);
}
