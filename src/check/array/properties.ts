import { isSync, type Update } from '../../../machines/array/vocabulary.ts';
import type { Property } from '../core/model.ts';
import { rowKey } from './environment.ts';
import type { ArrayState } from './world.ts';

// These look at what the stripes are doing, and not at the locks that the stripe cache believes it has given.

type Pair = (a: Update, b: Update) => boolean;

/** Whether two stripes are at work on the same data.  */
const meet = ({ stripes }: ArrayState, isPair: Pair): boolean =>
  stripes.some(({ context: { update: a } }, first) =>
    stripes.some(
      ({ context: { update: b } }, second) =>
        first !== second && a && b && a.from < b.to && b.from < a.to && isPair(a, b),
    ),
  );

/** Whether a write is under way behind the front of a member that it does not know of. */
const skipsMember = ({ array, stripes }: ArrayState): boolean =>
  stripes.some(
    ({ context: { update, members } }) =>
      update?.kind === 'write' &&
      members !== null &&
      array.context.members.some(
        (member, slot) => member !== null && member.front > update.from && members[slot]?.disk !== member.disk,
      ),
  );

/** Whether the array takes a row of a new member for rebuilt, which no rebuild has written. */
const trustsBlankRow = ({ array, environment }: ArrayState): boolean => {
  const { members, rows } = array.context;
  return members.some(
    (member) =>
      member !== null &&
      member.disk >= members.length &&
      Array.from({ length: Math.min(rows, member.front) }).some(
        (_, row) => !environment.context.rebuilt.includes(rowKey(member.disk, row)),
      ),
  );
};

export const ARRAY_PROPERTIES = {
  'updates-exclude': {
    kind: 'always',
    test: (state) => !meet(state, (a, b) => a.kind === 'write' && !isSync(b) && a.chunk === b.chunk),
  },
  'write-avoids-rebuild': {
    kind: 'always',
    test: (state) => !meet(state, (a, b) => a.kind === 'write' && isSync(b)) && !skipsMember(state),
  },
  'front-follows-data': { kind: 'always', test: (state) => !trustsBlankRow(state) },
  'rebuild-ends': {
    kind: 'wait',
    countsOwn: true,
    waiting: ({ array }, party) => Number(party === 0 && array.isIn('health.rebuilding')),
  },
  'request-ends': {
    kind: 'wait',
    countsOwn: true,
    waiting: ({ environment }, party) => Number(environment.context.busy.includes(party)),
  },
} as const satisfies Record<string, Property<ArrayState>>;

export type ArrayProperty = keyof typeof ARRAY_PROPERTIES;

/** A search that never met these would prove little. */
export const ARRAY_CONTENTION: Readonly<Record<string, (state: ArrayState) => boolean>> = {
  'an update waits for its row': ({ stripeCache }) => stripeCache.isIn('blocked'),
  'the stripe cache is full': ({ stripeCache }) => stripeCache.isIn('full'),
  'a write and the rebuild are at work together': ({ stripes }) =>
    ['write', 'rebuild'].every((kind) => stripes.some(({ context }) => context.update?.kind === kind)),
  'an update must plan again': ({ stripes }) => stripes.some(({ context }) => context.mustPlanAgain),
  'the array has failed': ({ array }) => array.isIn('health.failed'),
};
