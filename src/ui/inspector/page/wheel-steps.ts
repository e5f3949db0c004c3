import { useRef } from 'preact/hooks';
import { step } from './navigation.ts';
import type { Session } from './session.ts';

const PIXELS_PER_STEP = 30;

/** A list that follows the cursor scrolls by moving the cursor. `move` is one step, by default an ordinary one. */
export function useWheelSteps(
  session: Session,
  move = (direction: 1 | -1): void => step(session, direction),
): (event: WheelEvent) => void {
  const travelled = useRef(0);
  return ({ deltaY }) => {
    travelled.current += deltaY;
    if (Math.abs(travelled.current) < PIXELS_PER_STEP) return;
    move(travelled.current > 0 ? 1 : -1);
    travelled.current = 0;
  };
}
