import { firstProblem, type Refuse } from '../fields.ts';
import { checkAction } from '../script/action-checks.ts';
import { action as actionSchema, type PlacedRequest } from '../script/actions.ts';
import type { Agenda } from '../script/agenda.ts';
import { mistake } from '../script/blame.ts';
import type { Controls } from '../script/controls.ts';
import type { Director } from '../script/director.ts';
import { ns } from '../script/operators.ts';
import type { Plan } from './plan.ts';

/** Puts a scenario's `requests` and `timeline` on the agenda. The requests of one instant arrive as one. */
export function scheduleCues({ settings, refuse }: Plan, agenda: Agenda, director: Director): void {
  for (const [index, action] of settings.timeline.entries()) {
    agenda.add(action.at, () =>
      director.perform(action, (path, problem) => refuse(['timeline', index, ...path], problem)),
    );
  }
  const batches = new Map<number, PlacedRequest[]>();
  for (const request of settings.requests) {
    if (batches.has(request.at)) batches.get(request.at)!.push(request);
    else batches.set(request.at, [request]);
  }
  for (const [timeNs, requests] of batches) agenda.add(timeNs, () => director.place(requests));
}

/** A script's means to act. An action is checked when it is asked for, so that an error has the script's line. */
export function actingControls(
  plan: Plan,
  agenda: Agenda,
  director: Director,
  isOver: () => boolean,
): Pick<Controls, 'act' | 'at'> {
  const taskFor = (action: unknown): (() => void) => {
    const caller = new Error();
    const refuse: Refuse = (path, problem) =>
      mistake(`act: ${path.map((key) => `${String(key)}: `).join('')}${problem}`, caller);
    if (isOver()) throw refuse([], 'the run is over. Virtual time does not wait for an async function or a real timer');
    const { data, error } = actionSchema.safeParse(action);
    if (error) throw firstProblem(error, refuse);
    checkAction(data, plan, refuse);
    return () => director.perform(data, refuse);
  };
  return {
    act: (action) => void agenda.add(0, taskFor(action)),
    at: (when, what) => void agenda.add(ns(when), typeof what === 'function' ? what : taskFor(what)),
  };
}
