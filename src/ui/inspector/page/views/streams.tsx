import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { grouped, spaced } from '../../../../common/printable.ts';
import { countUpTo } from '../../../../trace/lookup.ts';
import type { Actor } from '../../../../trace/model.ts';
import { classes, Dropdown, type ViewProps } from '../parts.tsx';
import { requestIn } from '../state.ts';

const STREAMS_PER_PAGE = 400;
const HISTORY = { width: 220, height: 44, spanNs: 2e9, events: 200 };

/** One stream's level for a second on either side of the cursor. */
function History({
  state: { trace, timeNs, position },
  stream,
}: Pick<ViewProps, 'state'> & { stream: Actor }): JSX.Element {
  const { width, height, spanNs, events } = HISTORY;
  const { level = 0, capacity = 1, phase } = trace.snapshot(stream, position).facts;
  const fromNs = Math.max(trace.header.fromNs, timeNs - spanNs / 2);
  const toNs = Math.min(trace.end.toNs, fromNs + spanNs);
  const x = (atNs: number): number => (width * (atNs - fromNs)) / (toNs - fromNs || 1);
  const start = trace.positionAt(fromNs);
  const first = countUpTo(stream.positions, start);
  const firstLevel = trace.snapshot(stream, start).facts.level ?? 0;
  const changes = stream.positions
    .slice(first, first + events)
    .map((at) => trace.eventAt(at)!)
    .flatMap(({ timeNs: atNs, facts }) =>
      atNs > toNs || facts?.level === undefined ? [] : [{ atNs, blocks: facts.level }],
    );
  // A capacity can change, so the level may have been above the present one.
  const top = Math.max(1, capacity, firstLevel, ...changes.map(({ blocks }) => blocks));
  const y = (blocks: number): number => height - 1 - ((height - 4) * blocks) / top;
  const steps = changes.map(({ atNs, blocks }) => `H${x(atNs)}V${y(blocks)}`);
  return (
    <figure>
      <figcaption>
        <b>{stream.name}</b> {spaced(phase ?? '')}, {level} of {capacity}
      </figcaption>
      <svg viewBox={`0 0 ${width} ${height}`}>
        <path class="level" d={`M0 ${height}V${y(firstLevel)}${steps.join('')}H${width}V${height}`} />
        <path class="cursor" d={`M${x(timeNs)} 0V${height}`} />
      </svg>
    </figure>
  );
}

/** Every stream's buffer at the cursor, as a gauge. */
export function Streams({ state }: ViewProps): JSX.Element {
  const { trace, position } = state;
  const [page, setPage] = useState(0);
  const [picked, setPicked] = useState<{ name: string; request: number | undefined } | undefined>(undefined);
  // A stream that was picked gives way to the client of a request that is picked later.
  const name = picked && picked.request === state.request ? picked.name : requestIn(state)?.client;
  const chosen = trace.streams.find((stream) => stream.name === name) ?? trace.streams[0]!;
  const pages = Array.from({ length: Math.ceil(trace.streams.length / STREAMS_PER_PAGE) }, (_, each) => each);
  return (
    <section class="streams">
      <div class="toolbar">
        <h3>Stream buffers</h3>
        {pages.length > 1 && (
          <Dropdown
            label="Streams"
            value={page}
            options={pages.map((each) => [each, `from ${grouped(each * STREAMS_PER_PAGE)}`])}
            choose={(each) => setPage(Number(each))}
          />
        )}
      </div>
      <History state={state} stream={chosen} />
      <div class="gauges">
        {trace.streams.slice(page * STREAMS_PER_PAGE, (page + 1) * STREAMS_PER_PAGE).map((stream) => {
          const { level = 0, capacity = 1, phase } = trace.snapshot(stream, position).facts;
          return (
            <button
              key={stream.name}
              class={classes(
                'gauge',
                (phase === 'stalled' || phase === 'starving') && 'stalled',
                phase === 'playing' && level <= 1 && capacity > 2 && 'low',
                stream === chosen && 'chosen',
              )}
              style={{ '--level': `${(100 * level) / (capacity || 1)}%` }}
              title={`${stream.name}: ${phase}, ${level} of ${capacity} blocks`}
              onClick={() => setPicked({ name: stream.name, request: state.request })}
            />
          );
        })}
      </div>
    </section>
  );
}
