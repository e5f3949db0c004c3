import { Fragment, type JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { capital } from '../narration.ts';
import { classes, Link, type ViewProps } from '../parts.tsx';
import { cursorAt, cursorAtTime } from '../state.ts';

/** A counterexample, as the model checker tells it. */
export function Story({ session, state: { trace, position } }: ViewProps): JSX.Element {
  const { summary, story, loopFrom = Infinity, assumptions } = trace.header.counterexample!;
  const sequence = trace.eventAt(position)?.sequence ?? 0;
  const current = story.findLastIndex((line) => line.sequence <= sequence);
  const list = useRef<HTMLOListElement>(null);
  useLayoutEffect(() => {
    list.current?.querySelector('.current')?.scrollIntoView({ block: 'nearest' });
  }, [current]);
  const firstInLoop = story.findIndex((line) => line.sequence >= loopFrom);
  return (
    <div class="story">
      <p class="summary">{capital(summary)}</p>
      <ol ref={list}>
        {story.map((line, index) => {
          const at = trace.positionOf(line.sequence);
          return (
            <Fragment key={index}>
              {index === firstInLoop && <li class="loop-title">↻ The loop, which can repeat for ever</li>}
              <li class={classes(line.sequence >= loopFrom && 'in-loop', index === current && 'current')}>
                <Link session={session} to={at === undefined ? cursorAtTime(trace, 0) : cursorAt(trace, at)}>
                  {line.text}
                </Link>
              </li>
            </Fragment>
          );
        })}
      </ol>
      {assumptions.length > 0 && <p class="hint">The model assumes: {assumptions.join(', ')}.</p>}
    </div>
  );
}
