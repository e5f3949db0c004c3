import type { JSX, TargetedMouseEvent } from 'preact';
import { useMemo } from 'preact/hooks';
import { grouped } from '../../../../common/printable.ts';
import { durationText } from '../../../../trace/time-text.ts';
import { earlierWindow, goToTime, hasEarlierWindow, hasLaterWindow, laterWindow } from '../navigation.ts';
import type { ViewProps } from '../parts.tsx';
import { cursorAt, loopStartIn } from '../state.ts';

const percent = (fraction: number): string => `${(100 * fraction).toFixed(1)}%`;

/** The whole run, with the window marked on it. */
function Windows({ session, state }: ViewProps): JSX.Element {
  const { trace, extent } = state;
  const lengthNs = extent.toNs - extent.fromNs;
  const pick = ({ currentTarget, clientX }: TargetedMouseEvent<HTMLElement>): void => {
    const { left, width } = currentTarget.getBoundingClientRect();
    goToTime(session, extent.fromNs + Math.round(Math.min(1, Math.max(0, (clientX - left) / width)) * lengthNs));
  };
  const { fromNs } = trace.header;
  return (
    <div class="windows">
      <button
        aria-label="Earlier window"
        title="Earlier window"
        disabled={!hasEarlierWindow(state)}
        onClick={() => void earlierWindow(session)}
      >
        ‹
      </button>
      <div class="run" title="The whole run. Click to go there." onClick={pick}>
        <i
          style={{
            left: percent((fromNs - extent.fromNs) / lengthNs),
            width: percent((trace.end.toNs - fromNs) / lengthNs),
          }}
        />
      </div>
      <button
        aria-label="Later window"
        title="Later window"
        disabled={!hasLaterWindow(state)}
        onClick={() => void laterWindow(session)}
      >
        ›
      </button>
      <span>
        {durationText(trace.end.toNs - fromNs)} of {durationText(lengthNs)}
      </span>
    </div>
  );
}

export function Scrubber({ session, state }: ViewProps): JSX.Element {
  const { trace, position } = state;
  const total = trace.events.length;
  const at = (place: number): string => percent(place / (total || 1));
  const marks = useMemo(
    () =>
      [
        ...new Set([
          ...trace.misses.map(({ deadlineNs }) => at(trace.positionAt(deadlineNs))),
          ...trace.drops.map((drop) => at(drop.position)),
        ]),
      ].map((left) => <i key={left} class="miss-mark" style={{ left }} />),
    [trace],
  );
  const loopStart = loopStartIn(trace);
  const missed = trace.misses.length + trace.drops.length;
  return (
    <div class="scrubber">
      <div class="track">
        <div class="rail">
          <i class="passed" style={{ width: at(position) }} />
          {loopStart !== undefined && <i class="loop-mark" title="The loop" style={{ left: at(loopStart) }} />}
          {marks}
        </div>
        <input
          type="range"
          aria-label="Position"
          min={0}
          max={total}
          value={position}
          onInput={(event) => session.go(cursorAt(trace, event.currentTarget.valueAsNumber))}
        />
      </div>
      <span>
        {grouped(total)} events
        {missed > 0 && <b class="missed"> · {grouped(missed)} missed</b>}
      </span>
      {(hasEarlierWindow(state) || hasLaterWindow(state)) && <Windows session={session} state={state} />}
    </div>
  );
}
