import { firstProblem, type Refuse } from '../common/fields.ts';
import type { ResolvedScenario } from '../config/resolve.ts';
import { randomStream } from '../kernel/random.ts';
import type { StreamActors } from '../model/actors/streams.ts';
import { checkAction } from '../script/action-checks.ts';
import { action as actionSchema, type PlacedRequest } from '../script/actions.ts';
import type { Controls } from '../script/controls.ts';
import { userError } from '../script/error-location.ts';
import type { EventInjector } from '../script/event-injector.ts';
import { ns } from '../script/operators.ts';
import type { TaskQueue } from '../script/task-queue.ts';

/** Puts a scenario's `requests` and `timeline` on the agenda. The requests of one instant arrive as one. */
export function scheduleTimeline(
  { settings, refuse }: ResolvedScenario,
  tasks: TaskQueue,
  injector: EventInjector,
): void {
  for (const [index, action] of settings.timeline.entries()) {
    tasks.add(action.at, () =>
      injector.perform(action, (path, problem) => refuse(['timeline', index, ...path], problem)),
    );
  }
  const batches = new Map<number, PlacedRequest[]>();
  for (const request of settings.requests) {
    if (batches.has(request.at)) batches.get(request.at)!.push(request);
    else batches.set(request.at, [request]);
  }
  for (const [timeNs, requests] of batches) tasks.add(timeNs, () => injector.place(requests));
}

/** Sets going the viewers who skim. */
export function scheduleJumps(
  { settings }: ResolvedScenario,
  groups: readonly StreamActors[],
  injector: EventInjector,
): void {
  for (const [index, { jumpEvery }] of settings.streams.entries()) {
    if (jumpEvery === undefined) continue;
    for (const viewer of groups[index]!.viewers)
      injector.skim(viewer, jumpEvery, randomStream(settings.seed, `jumps:${viewer.address.id}`));
  }
}

/** A script's means to act. An action is checked when it is asked for, so that an error has the script's line. */
export function actingControls(
  resolved: ResolvedScenario,
  tasks: TaskQueue,
  injector: EventInjector,
  isOver: () => boolean,
): Pick<Controls, 'act' | 'at'> {
  const taskFor = (action: unknown): (() => void) => {
    const caller = new Error();
    const refuse: Refuse = (path, problem) =>
      userError(`act: ${path.map((key) => `${String(key)}: `).join('')}${problem}`, caller);
    if (isOver()) throw refuse([], 'the run is over. Virtual time does not wait for an async function or a real timer');
    const { data, error } = actionSchema.safeParse(action);
    if (error) throw firstProblem(error, refuse);
    checkAction(data, resolved, refuse);
    return () => injector.perform(data, refuse);
  };
  return {
    act: (action) => void tasks.add(0, taskFor(action)),
    at: (when, what) => void tasks.add(ns(when), typeof what === 'function' ? what : taskFor(what)),
  };
}
