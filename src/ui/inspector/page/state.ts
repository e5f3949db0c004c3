import type { Actor, ChannelActors, DiskActors, RequestSpan, Trace } from '../../../trace/model.ts';
import type { ChartLayout } from '../chart-picture.ts';
import type { Loaded } from './connection.ts';

export const VIEWS = {
  channel: 'Channel',
  charts: 'Statecharts',
  sequence: 'Sequence',
  disk: 'Disk and streams',
  why: 'Why late?',
  slack: 'Slack and plans',
  array: 'Array',
} as const;

export type View = keyof typeof VIEWS;

const hasArray = ({ header, actors }: Trace): boolean =>
  header.server.array !== undefined && ['array', 'stripeCache', 'resync'].every((name) => actors.has(name));

/** The views that have something to show of a trace. */
export const viewsOf = (trace: Trace): View[] =>
  (Object.keys(VIEWS) as View[]).filter(
    (view) => (view !== 'slack' || trace.planners.size > 0) && (view !== 'array' || hasArray(trace)),
  );

/** A view that this window has nothing for gives way to the channel. */
export const viewIn = ({ trace, view }: State): View => (viewsOf(trace).includes(view) ? view : 'channel');

/** Which events a step stops at. */
export type Scope = 'all' | 'channel' | 'request' | 'actor';

/** The cursor. Its time is that of the event at its position, or between that and the next. */
interface Cursor {
  readonly position: number;
  readonly timeNs: number;
}

/** All that the URL holds. */
export interface Place extends Cursor {
  readonly view: View;
  readonly channel: number;
  readonly disk: number;
  readonly request: number | undefined;
  /** Whose statechart is shown; undefined to follow the events. */
  readonly actor: string | undefined;
  /** The actors of the sequence chart; undefined for those that serve the chosen disk. */
  readonly lanes: readonly string[] | undefined;
}

export interface State extends Loaded, Place {
  readonly layouts: ReadonlyMap<string, ChartLayout> | undefined;
  readonly scope: Scope;
  /** The open stop of the guide; −1 before it starts. */
  readonly tourStop: number;
  readonly isPlaying: boolean;
  /** What the server is being waited for. */
  readonly busy: string | undefined;
  /** Why the last command did nothing. */
  readonly notice: string | undefined;
}

export const cursorAt = (trace: Trace, position: number): Cursor => ({ position, timeNs: trace.timeAt(position) });

export function cursorAtTime(trace: Trace, wantedNs: number): Cursor {
  const timeNs = Math.round(Math.min(Math.max(wantedNs, trace.header.fromNs), trace.end.toNs));
  return { position: trace.positionAt(timeNs), timeNs };
}

/** Selects a request, and turns every view to its disk. */
export const focusOn = ({ id, channel, disk }: RequestSpan): Partial<Place> => ({ request: id, channel, disk });

/** The moment that says most about a request: its missed deadline, or else its issue. */
export const momentOf = (trace: Trace, operation: RequestSpan): Cursor =>
  cursorAtTime(trace, trace.isMiss(operation) ? operation.deadlineNs : operation.issuedNs);

export const channelIn = ({ trace, channel }: State): ChannelActors | undefined => trace.channels.get(channel);

export function diskIn(state: State): DiskActors | undefined {
  const disks = channelIn(state)?.disks;
  return disks?.find(({ id }) => id === state.disk) ?? disks?.[0];
}

export const requestIn = ({ trace, request }: State): RequestSpan | undefined => trace.operations.get(request ?? -1);

/** The chosen actor if it plans for the whole server, or else the planner of the chosen disk, or else the first. */
export function plannerIn(state: State): Actor | undefined {
  const planners = [...state.trace.planners];
  const disk = diskIn(state);
  return (
    planners.find(({ name, id }) => name === state.actor && id === undefined) ??
    planners.find(({ channel, id }) => channel === disk?.channel && id === disk?.id) ??
    planners[0]
  );
}

/** The actor whose statechart is shown. An earlier window may not have the child that was chosen in a later one. */
export function actorNameIn({ trace, actor, position }: State): string {
  if (actor !== undefined && trace.actors.has(actor)) return actor;
  return (trace.eventAt(position) ?? trace.eventAt(1))?.to ?? trace.actors.keys().next().value!;
}

/** The position after the first event of a counterexample's loop. */
export const loopStartIn = (trace: Trace): number | undefined =>
  trace.positionOf(trace.header.counterexample?.loopFrom ?? -1);
