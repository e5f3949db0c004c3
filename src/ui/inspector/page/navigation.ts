import { isWithin } from '../../../model/actors/state-paths.ts';
import { countUpTo, countWhile, entryOf, firstAfter, lastUpTo } from '../../../trace/lookup.ts';
import type { Actor, Drop, RequestSpan, Trace } from '../../../trace/model.ts';
import { isLater, LEAD_NS, NO_REQUEST, type Target } from '../../../trace/source.ts';
import { clockText } from '../../../trace/time-text.ts';
import { typeText } from '../../../trace/vocabulary.ts';
import type { Session } from './session.ts';
import {
  actorNameIn,
  channelIn,
  cursorAt,
  cursorAtTime,
  focusOn,
  loopStartIn,
  momentOf,
  requestIn,
  type Place,
  type State,
} from './state.ts';

// The ways of moving the cursor. Those that leave the window ask the server for another.

/** The positions that a step stops at; undefined for all. */
export function stopsIn(state: State): readonly number[] | undefined {
  if (state.scope === 'channel') return channelIn(state)?.positions;
  if (state.scope === 'request') return requestIn(state)?.positions;
  return state.scope === 'actor' ? state.trace.actors.get(actorNameIn(state))?.positions : undefined;
}

/** The cursor at a position, with the views turned to the channel of its event. */
export function placeAt(trace: Trace, position: number): Partial<Place> {
  const event = trace.eventAt(position);
  const channel = event && trace.channelOf(event);
  return { ...cursorAt(trace, position), ...(channel !== undefined && trace.channels.has(channel) && { channel }) };
}

export const hasLaterWindow = ({ trace, extent }: State): boolean => trace.end.toNs < extent.toNs;
export const hasEarlierWindow = ({ trace, extent }: State): boolean => trace.header.fromNs > extent.fromNs;

export function laterWindow(session: Session): Promise<void> {
  return session.load({ fromNs: session.state.trace.end.toNs + 1 }, (trace) => cursorAt(trace, 0));
}

export function earlierWindow(session: Session): Promise<void> {
  const { trace, extent } = session.state;
  const { fromNs } = trace.header;
  const lengthNs = Math.max(trace.end.toNs - fromNs, 10 * LEAD_NS);
  const window = { fromNs: Math.max(extent.fromNs, fromNs - lengthNs), toNs: fromNs - 1 };
  return session.load(window, (loaded) => cursorAt(loaded, loaded.events.length));
}

/** What follows the last event: a counterexample's loop, the next window, or nothing. */
export function passEnd(session: Session): void {
  const { state } = session;
  const loopStart = loopStartIn(state.trace);
  if (loopStart !== undefined) {
    session.update({ ...cursorAt(state.trace, loopStart), notice: 'Round the loop again: it can repeat for ever.' });
  } else if (hasLaterWindow(state)) void laterWindow(session);
  else session.say('That was the last event.');
}

export function stepForward(session: Session): void {
  const { state } = session;
  const { trace, position } = state;
  const stops = stopsIn(state);
  const next = stops ? firstAfter(stops, position) : position + 1;
  if (next !== undefined && next <= trace.events.length) session.update(placeAt(trace, next));
  else if (stops && state.scope === 'request') session.say(`Request #${state.request} has no later event here.`);
  else passEnd(session);
}

export function step(session: Session, direction: 1 | -1): void {
  if (session.state.busy !== undefined) return;
  session.go({});
  if (direction === 1) return stepForward(session);
  const { state } = session;
  const { trace, position } = state;
  const stops = stopsIn(state);
  const previous = stops ? (lastUpTo(stops, position - 1) ?? 0) : position - 1;
  if (position > 0) session.go(placeAt(trace, previous));
  else if (hasEarlierWindow(state)) void earlierWindow(session);
}

export function goToTime(session: Session, timeNs: number): void {
  const { trace, extent } = session.state;
  if (timeNs >= trace.header.fromNs && timeNs <= trace.end.toNs) return session.jump(cursorAtTime(trace, timeNs));
  if (timeNs < extent.fromNs || timeNs > extent.toNs) {
    return session.say(`The events here run from ${clockText(extent.fromNs)} to ${clockText(extent.toNs)}.`);
  }
  session.remember();
  const arrive = (loaded: Trace): Partial<Place> => cursorAtTime(loaded, timeNs);
  void session.load({ fromNs: Math.max(extent.fromNs, timeNs - LEAD_NS) }, arrive).then(() => {
    // On a very large server the lead alone fills a window.
    const { trace: loaded } = session.state;
    if (loaded !== trace && loaded.end.toNs < timeNs && hasLaterWindow(session.state))
      void session.load({ fromNs: timeNs }, arrive);
  });
}

/** `next` gives the first fitting position past a given one, in this window or in a later one. */
function runTo(session: Session, what: string, next: (trace: Trace, position: number) => number | undefined): void {
  const placeIn = (trace: Trace, position = 0): Partial<Place> | undefined => {
    const found = next(trace, position);
    return found === undefined ? undefined : placeAt(trace, found);
  };
  const here = placeIn(session.state.trace, session.state.position);
  if (here) return session.jump(here);
  session.remember();
  session.go({});
  void session.scan(placeIn, `${what} does not happen again.`);
}

export function runUntilType(session: Session, type: string): void {
  const { scope, channel } = session.state;
  runTo(session, typeText(type), (trace, position) => {
    const all = trace.positionsByType.get(type) ?? [];
    const channelOf = (at: number): number => trace.channelOf(trace.eventAt(at)!) ?? channel;
    let next = countUpTo(all, position);
    while (scope === 'channel' && next < all.length && channelOf(all[next]!) !== channel) next++;
    return all[next];
  });
}

const entries = new WeakMap<Actor, Map<string, number[]>>();

/** Where an actor enters a state, even if it passes straight through. */
function entriesOf(trace: Trace, actor: Actor, path: string): number[] {
  const { transitions } = trace.charts.get(actor.chart)!;
  let wasIn = actor.state.some((leaf) => isWithin(leaf, path));
  return actor.positions.filter((position) => {
    const { state, transitions: taken } = trace.eventAt(position)!;
    const isIn = state?.some((leaf) => isWithin(leaf, path)) ?? wasIn;
    const enters = (isIn && !wasIn) || taken.some((index) => transitions[index]!.targets.includes(path));
    wasIn = isIn;
    return enters;
  });
}

export function runUntilState(session: Session, { name }: Actor, path: string): void {
  runTo(session, `${name} entering ${path}`, (trace, position) => {
    const actor = trace.actors.get(name)!;
    if (!entries.has(actor)) entries.set(actor, new Map());
    return firstAfter(
      entryOf(entries.get(actor)!, path, () => entriesOf(trace, actor, path)),
      position,
    );
  });
}

/** Whether the window holds all of a request's life that there is to be had. */
export function isWhole(state: State, { issuedNs, doneNs }: RequestSpan): boolean {
  const hasStart = issuedNs >= state.trace.header.fromNs || !hasEarlierWindow(state);
  return hasStart && (doneNs !== undefined || !hasLaterWindow(state));
}

export const placeOfDrop = (trace: Trace, { position, channel = 0, disk = 0 }: Drop): Partial<Place> => ({
  ...cursorAt(trace, position),
  channel,
  disk,
  request: undefined,
  view: 'slack',
});

function fetchRequest(session: Session, target: Target, also: Partial<Place>, otherwise: string): void {
  void session.search(target, (located) => {
    if (located === null) return session.say(otherwise);
    session.remember();
    void session.load(located.window, (trace) => {
      const drop = located.request === NO_REQUEST && trace.drops.find(({ timeNs }) => timeNs === located.timeNs);
      if (drop) return placeOfDrop(trace, drop);
      const operation = trace.operations.get(located.request);
      return operation ? { ...momentOf(trace, operation), ...focusOn(operation), ...also } : cursorAt(trace, 0);
    });
  });
}

/** To a request, in a window that holds its whole life. */
export function goToRequest(session: Session, request: number, also: Partial<Place> = {}): void {
  const { state } = session;
  const operation = state.trace.operations.get(request);
  if (operation && isWhole(state, operation))
    session.jump({ ...momentOf(state.trace, operation), ...focusOn(operation), ...also });
  else
    fetchRequest(
      session,
      { request },
      also,
      `There is no request #${request}${session.isLive ? '' : ' in this file'}.`,
    );
}

/** To the next event about a request, wherever that is. */
export function runUntilRequest(session: Session, request: number): void {
  const { trace, position } = session.state;
  const operation = trace.operations.get(request);
  const next = operation && firstAfter(operation.positions, position);
  if (operation && next !== undefined) session.jump({ ...cursorAt(trace, next), ...focusOn(operation) });
  else goToRequest(session, request);
}

export function runUntilMiss(session: Session): void {
  const { state } = session;
  const { trace, timeNs } = state;
  const chosen = requestIn(state);
  const missAfter = { deadlineNs: timeNs, id: chosen?.deadlineNs === timeNs ? chosen.id : 0 };
  const next = trace.misses[countWhile(trace.misses, (miss) => !isLater(miss, missAfter))];
  const none = session.isLive ? 'No later deadline is missed.' : 'No later deadline is missed in this file.';
  const drop = trace.drops[countWhile(trace.drops, (each) => each.timeNs <= timeNs)];
  if (drop && drop.timeNs <= (next?.deadlineNs ?? Infinity)) session.jump(placeOfDrop(trace, drop));
  else if (next) goToRequest(session, next.id, { view: 'why' });
  else if (hasLaterWindow(state)) fetchRequest(session, { missAfter }, { view: 'why' }, none);
  else session.say(none);
}
