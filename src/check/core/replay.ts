import { baseOf } from './choices.ts';
import type { Move, Path } from './findings.ts';
import type { LiveModel, Model, ReplayedModel, WaitProperty } from './model.ts';
import { WaitWatch } from './wait-watch.ts';

/** What a path is said to show. A replay that does not show it is a bug. */
export type ExpectedEnd<View> =
  | { readonly kind: 'unsafe'; readonly broken: string }
  | { readonly kind: 'throws' }
  | { readonly kind: 'loops' }
  | { readonly kind: 'reaches'; readonly test: (view: View) => boolean }
  | { readonly kind: 'waits'; readonly wait: WaitProperty<View>; readonly party: number };

/**
 * Plays a path on a model in its initial state, apart from the tables that found it. Returns how the replay differs
 * from what was claimed, if it does.
 */
export function replay<View>(
  model: ReplayedModel<View>,
  path: Path,
  expected: ExpectedEnd<View>,
  beforeMove?: (move: Move) => void,
): string | undefined {
  const watch = expected.kind === 'waits' ? new WaitWatch(expected.wait, expected.party) : undefined;
  watch?.afterStep(model, 0, -1);
  let loopState: string | undefined;
  for (const [index, move] of path.moves.entries()) {
    if (index === path.loopStart) loopState = model.describe();
    if (!model.moves().includes(baseOf(move))) return `step ${index + 1} is not possible`;
    beforeMove?.(move);
    const wasServing = model.served() >= 0;
    try {
      model.take(move);
    } catch (error) {
      const violation = model.violationOf(error);
      return expected.kind === 'throws' && index === path.moves.length - 1
        ? undefined
        : `step ${index + 1} goes wrong: ${violation}`;
    }
    watch?.afterStep(model, index + 1, model.begun?.() ?? (wasServing ? -1 : model.served()));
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
    case 'loops':
      return true;
    case 'reaches':
      return expected.test(model.view);
    case 'waits':
      return loopStart === undefined ? watch!.services > expected.wait.atMost! : watch!.isPassedOverSince(loopStart);
  }
}

/** A loop among states that stand for others may need several laps before the very same state comes back. */
export function withClosedLoop(model: LiveModel<unknown>, { moves, loopStart }: Path): Path {
  if (loopStart === undefined) return { moves };
  const [taken, lap] = [moves.slice(0, loopStart), moves.slice(loopStart)];
  const starts = new Map<string, number>();
  for (const move of taken) model.take(move);
  while (!starts.has(model.describe())) {
    starts.set(model.describe(), taken.length);
    for (const move of lap) model.take(move);
    taken.push(...lap);
  }
  return { moves: taken, loopStart: starts.get(model.describe()) };
}
