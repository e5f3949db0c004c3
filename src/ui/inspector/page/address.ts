import type { Trace } from '../../../trace/model.ts';
import type { Window } from '../../../trace/source.ts';
import { queryOf } from './query.ts';
import { cursorAt, cursorAtTime, momentOf, VIEWS, type Place, type State, type View } from './state.ts';

// The position as the fragment of the URL: #event=120&view=why&request=7. Times are in nanoseconds.

const parse = (fragment: string): URLSearchParams => new URLSearchParams(fragment.replace(/^#/, ''));

function numberIn(keys: URLSearchParams, key: string): number | undefined {
  const text = keys.get(key) ?? '';
  return /^\d{1,16}$/.test(text) ? Number(text) : undefined;
}

export function fragmentOf(state: State): string {
  const { trace, position, timeNs, view, channel, disk, request, actor, lanes } = state;
  const keys = {
    event: trace.eventAt(position)?.sequence ?? 0,
    time: timeNs === trace.timeAt(position) ? undefined : timeNs,
    view,
    channel,
    disk,
    request,
    actor,
    lanes: lanes?.join(),
    from: trace.header.fromNs,
    to: trace.end.toNs,
  };
  return `#${queryOf(keys).replaceAll('%3A', ':').replaceAll('%2C', ',')}`;
}

export function windowIn(fragment: string): Window {
  const keys = parse(fragment);
  return { fromNs: numberIn(keys, 'from'), toNs: numberIn(keys, 'to') };
}

/** Whatever is missing, or is not in this trace, takes its default. */
export function placeIn(fragment: string, trace: Trace): Place {
  const keys = parse(fragment);
  const operation = trace.operations.get(numberIn(keys, 'request') ?? -1);
  const [event, timeNs, channel] = ['event', 'time', 'channel'].map((key) => numberIn(keys, key));
  const [view, actor] = [keys.get('view') ?? '', keys.get('actor') ?? ''];
  const drop = trace.drops.find((each) => each.timeNs === timeNs);
  const named = trace.actors.get(actor);
  let cursor = cursorAt(trace, trace.positionOf(event ?? 0) ?? 0);
  if (timeNs !== undefined) cursor = cursorAtTime(trace, timeNs);
  else if (event === undefined && operation) cursor = momentOf(trace, operation);
  return {
    ...cursor,
    view: Object.hasOwn(VIEWS, view) ? (view as View) : 'channel',
    channel:
      [channel, operation?.channel, named?.channel, drop?.channel, ...trace.channels.keys()].find((known) =>
        trace.channels.has(known ?? -1),
      ) ?? 0,
    disk:
      numberIn(keys, 'disk') ??
      operation?.disk ??
      (named?.role === 'token' ? undefined : named?.id) ??
      drop?.disk ??
      trace.header.counterexample?.disk ??
      0,
    request: operation?.id,
    actor: named?.name,
    lanes: keys
      .get('lanes')
      ?.split(',')
      .filter((name) => trace.actors.has(name)),
  };
}
