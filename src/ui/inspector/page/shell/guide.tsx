import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { classes, type ViewProps } from '../parts.tsx';
import { channelIn } from '../state.ts';
import { tourOf } from '../tour.ts';

export function Guide({ session, state }: ViewProps): JSX.Element {
  const channel = channelIn(state);
  const tour = useMemo(() => channel && tourOf(state.trace, channel), [state.trace, channel]);
  const current = state.tourStop;
  const open = useRef<HTMLLIElement>(null);
  useLayoutEffect(() => {
    open.current?.scrollIntoView({ block: 'nearest' });
  }, [current]);
  if (tour === undefined) return <p class="hint">This trace has no channel.</p>;

  const visit = (index: number): void => {
    session.update({ tourStop: index });
    session.go({ view: 'channel', ...tour.stops[index]?.place });
  };
  return (
    <div class="guide">
      <header>
        <h3>{tour.title}</h3>
        {current < 0 && (
          <button class="primary" onClick={() => visit(0)}>
            Start
          </button>
        )}
      </header>
      <ol>
        {tour.stops.map(({ title, text, place }, index) => (
          <li key={title} class={classes(index === current && 'current')} ref={index === current ? open : undefined}>
            <button class="title" onClick={() => visit(index)}>
              <i>{index + 1}</i>
              {title}
            </button>
            {index === current && (
              <>
                {index + 1 < tour.stops.length && (
                  <button class="primary" onClick={() => visit(index + 1)}>
                    Next
                  </button>
                )}
                <p>
                  {text} {place === undefined && <em>This window has no example of it.</em>}
                </p>
              </>
            )}
          </li>
        ))}
      </ol>
    </div>
  );
}
