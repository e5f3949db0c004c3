import type { JSX } from 'preact';
import { countUpTo } from '../../../../trace/lookup.ts';
import { typeText } from '../../../../trace/vocabulary.ts';
import { placeAt, stopsIn } from '../navigation.ts';
import { classes, Link, useSize, type ViewProps } from '../parts.tsx';
import { loopStartIn } from '../state.ts';
import { useWheelSteps } from '../wheel-steps.ts';

const ROW_HEIGHT = 22;

/** The events that a step stops at, around the cursor. */
export function EventList({ session, state }: ViewProps): JSX.Element {
  const { trace, position } = state;
  const [ref, { height }] = useSize();
  const onWheel = useWheelSteps(session);
  const stops = stopsIn(state);
  const total = stops?.length ?? trace.events.length;
  const rows = Math.min(total, Math.floor(height / ROW_HEIGHT));
  const passed = stops ? countUpTo(stops, position) : position;
  const first = Math.max(0, Math.min(passed - Math.ceil(rows / 2), total - rows));
  const loopStart = loopStartIn(trace) ?? Infinity;
  return (
    <div class="event-list" ref={ref} onWheel={onWheel}>
      {Array.from({ length: rows }, (_, row) => {
        const at = stops?.[first + row] ?? first + row + 1;
        const { sequence, type, timer, to, request } = trace.eventAt(at)!;
        return (
          <Link
            key={row}
            session={session}
            to={placeAt(trace, at)}
            title={`Event ${sequence}`}
            class={classes(at === position && 'current', at > position && 'future', at >= loopStart && 'in-loop')}
          >
            <span class={classes(!timer && 'sent')}>{typeText(type)}</span>
            <span>{to}</span>
            <span>{request === undefined ? '' : `#${request}`}</span>
          </Link>
        );
      })}
    </div>
  );
}
