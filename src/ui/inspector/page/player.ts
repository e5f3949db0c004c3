import { passEnd, stepForward } from './navigation.ts';
import type { Session } from './session.ts';
import { cursorAtTime } from './state.ts';

/** For each second on the wall: so many events, or so much virtual time. */
export type Speed = { readonly name: string } & ({ readonly events: number } | { readonly ns: number });

export const SPEEDS: readonly Speed[] = [
  { name: '1 event/s', events: 1 },
  { name: '4 events/s', events: 4 },
  { name: '20 events/s', events: 20 },
  { name: '1 ms/s', ns: 1e6 },
  { name: '10 ms/s', ns: 10e6 },
  { name: '100 ms/s', ns: 100e6 },
  { name: 'real time', ns: 1e9 },
];

/** A tab that was hidden does not leap ahead. */
const MAX_FRAME_S = 0.1;

/** Moves the cursor on until the function that it returns is called. */
export function play(session: Session, speed: Speed): () => void {
  let lastMs = performance.now();
  let eventsOwed = 1;
  const advance = (seconds: number): void => {
    const { trace, timeNs, position } = session.state;
    if ('events' in speed) {
      for (eventsOwed += speed.events * seconds; eventsOwed >= 1; eventsOwed--) stepForward(session);
    } else if (timeNs < trace.end.toNs || position < trace.events.length) {
      session.update(cursorAtTime(trace, timeNs + speed.ns * seconds));
    } else {
      passEnd(session);
    }
  };
  let frame = requestAnimationFrame(function tick(nowMs) {
    const { busy, isPlaying } = session.state;
    if (isPlaying && busy === undefined) advance(Math.min(MAX_FRAME_S, Math.max(0, nowMs - lastMs) / 1000));
    lastMs = nowMs;
    frame = requestAnimationFrame(tick);
  });
  return () => cancelAnimationFrame(frame);
}
