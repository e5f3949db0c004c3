import { runUntilMiss, step } from '../navigation.ts';
import type { Session } from '../session.ts';
import { cursorAt, VIEWS, viewsOf } from '../state.ts';

export const toStart = (session: Session): void => session.go(cursorAt(session.state.trace, 0));
export const toEnd = (session: Session): void =>
  session.go(cursorAt(session.state.trace, session.state.trace.events.length));
export const togglePlay = (session: Session): void =>
  session.update({ isPlaying: !session.state.isPlaying, notice: undefined });

function showView(session: Session, index: number): void {
  const view = viewsOf(session.state.trace)[index];
  if (view !== undefined) session.update({ view });
}

const COMMANDS = new Map<string, (session: Session) => void>([
  ['ArrowRight', (session) => step(session, 1)],
  ['ArrowLeft', (session) => step(session, -1)],
  ['Home', toStart],
  ['End', toEnd],
  [' ', togglePlay],
  ['m', runUntilMiss],
  ['M', runUntilMiss],
  ['Escape', (session) => session.cancel()],
  ...Object.keys(VIEWS).map((_, index) => [`${index + 1}`, (session: Session) => showView(session, index)] as const),
]);

/** Returns what stops the listening. */
export function listenToKeys(session: Session): () => void {
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, target, altKey, ctrlKey, metaKey } = event;
    const command = COMMANDS.get(key);
    if (command === undefined || altKey || ctrlKey || metaKey || !(target instanceof Element)) return;
    // A field keeps its keys. A list or a tick box keeps all but the two that step.
    if (
      target.matches('input[type=text]') ||
      (target.matches('select, input[type=checkbox]') && !key.startsWith('Arrow'))
    )
      return;
    // Escape also closes a popover.
    if (key !== 'Escape') event.preventDefault();
    command(session);
  };
  addEventListener('keydown', onKeyDown);
  return () => removeEventListener('keydown', onKeyDown);
}
