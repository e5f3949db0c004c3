import type { Path } from './findings.ts';
import type { LiveModel, Model, WaitProperty } from './model.ts';
import { WaitWatch } from './wait-watch.ts';

/** What a path is said to show. A replay that does not show it is a bug. */
export type ExpectedEnd<View> =
  | { readonly kind: 'unsafe'; readonly broken: string }
  | { readonly kind: 'throws' }
  | { readonly kind: 'reaches'; readonly test: (view: View) => boolean }
  | { readonly kind: 'waits'; readonly wait: WaitProperty<View>; readonly party: number };

/**
 * Plays a path on a model in its initial state, apart from the tables that found it. Returns how the replay differs
 * from what was claimed, if it does.
 */
export function replay<View>(
  model: LiveModel<View>,
  path: Path,
  expected: ExpectedEnd<View>,
  beforeMove?: () => void,
): string | undefined {
  const watch = expected.kind === 'waits' ? new WaitWatch(expected.wait, expected.party) : undefined;
  watch?.afterStep(model.view, 0, -1);
  let loopState: string | undefined;
  for (const [index, move] of path.moves.entries()) {
    if (index === path.loopStart) loopState = model.describe();
    if (!model.moves().includes(move)) return `step ${index + 1} is not possible`;
    beforeMove?.();
    const wasServing = model.served() >= 0;
    try {
      model.take(move);
    } catch (error) {
      if (expected.kind === 'throws' && index === path.moves.length - 1) return undefined;
      throw error;
    }
    watch?.afterStep(model.view, index + 1, wasServing ? -1 : model.served());
  }
  if (loopState !== undefined && loopState !== model.describe()) return 'its loop does not close';
  return endsAsExpected(model, path, expected, watch) ? undefined : 'it does not end as claimed';
}

function endsAsExpected<View>(
  model: Model<View>,
  { loopStart }: Path,
  expected: ExpectedEnd<View>,
  watch: WaitWatch<View> | undefined,
): boolean {
  switch (expected.kind) {
    case 'unsafe':
      return model.violation() === expected.broken;
    case 'throws':
      return false;
    case 'reaches':
      return expected.test(model.view);
    case 'waits':
      return loopStart === undefined ? watch!.services > expected.wait.atMost! : watch!.isPassedOverSince(loopStart);
  }
}
