import { below, randomStream } from '../../kernel/random.ts';
import { MOVES, VARIANTS } from './choices.ts';
import type { LiveModel, StoredModel } from './model.ts';
import { cannotCheck } from './values.ts';

const WALKS = 8;
const STEPS = 150;

/**
 * Takes the same random moves in the tables and on live actors. They part only if a chart depends on something that its
 * state does not show, such as a variable of its module, or which of two equal objects it holds.
 */
export function requireLockstep<View>(
  stored: StoredModel<View> & { describe(): string },
  create: () => LiveModel<View>,
): void {
  const random = randomStream(1, 'lockstep');
  for (let walk = 0; walk < WALKS; walk++) {
    const live = create();
    stored.load(0);
    for (let step = 0; step < STEPS && (stored.violation() ?? stored.growthProblem()) === undefined; step++) {
      const moves = stored.moves();
      if (moves.length === 0) break;
      const move = moves[below(random, moves.length)]! + MOVES * below(random, VARIANTS);
      const [expected, found] = [stored, live].map((model) => {
        try {
          model.take(move);
          return model.describe();
        } catch (error) {
          return void model.violationOf(error);
        }
      });
      if (expected !== found) throw parting(expected, found);
      if (expected === undefined) break;
    }
  }
}

export function parting(expected = '', found = ''): Error {
  const known = new Set(expected.split('\n\n'));
  const actor = found
    .split('\n\n')
    .find((text) => !known.has(text))
    ?.split(' ', 1)[0];
  return cannotCheck(
    'a chart of yours',
    `one step goes two ways from the same state${actor ? `, which shows in ${actor}` : ''}. The chart reads something outside its context, such as a variable of its module, or tells two equal objects apart.`,
  );
}
