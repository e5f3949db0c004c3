import { ARRAY } from '../../../machines/array/array.ts';
import { RESYNC } from '../../../machines/array/resync.ts';
import { STRIPE } from '../../../machines/array/stripe.ts';
import { STRIPE_CACHE } from '../../../machines/array/stripe-cache.ts';
import type {
  ArrayContext,
  CameraContext,
  ResyncContext,
  StripeCacheContext,
  StripeContext,
} from '../../../machines/index.ts';
import type { Role } from '../../../machines/role.ts';
import type { ActorView } from '../../model/actors/view.ts';

const array: ActorView<ArrayContext> = {
  facts: ({ members, spares, rows }, state) => ({
    phase: state.replace(/^health\./, '').replace(/^clean\.(serving)?/, '') || 'clean',
    members: members.map((member) => member?.disk ?? null),
    fronts: members.map((member) => Math.min(rows, member?.front ?? 0)),
    spares: [...spares],
  }),
};

const stripeCache: ActorView<StripeCacheContext> = {
  facts: ({ lockedRows, maxRows, waiting }, phase) => ({
    phase,
    level: lockedRows,
    ...(maxRows < Infinity && { capacity: maxRows }),
    queued: waiting.size,
  }),
};

const stripe: ActorView<StripeContext> = {
  facts: ({ update }, phase) => ({
    phase,
    command: update?.kind ?? null,
    rows: update ? [update.from, update.to] : [],
  }),
};

const resync: ActorView<ResyncContext> = {
  facts: ({ kind, steps, next }, state) => ({
    phase: state.replace(/^running\./, ''),
    command: state === 'stopped' ? null : kind,
    rows: [steps[0]?.from ?? next, next],
  }),
};

export const ARRAY_VIEWS = new Map<Role<never>, ActorView>([
  [ARRAY, array],
  [STRIPE_CACHE, stripeCache],
  [STRIPE, stripe],
  [RESYNC, resync],
]);

/** As with a viewer, a full buffer is good: its level is the room that it has for more segments. */
export const cameraView: ActorView<CameraContext> = {
  facts: ({ waiting, maxWaiting }, phase) => ({ phase, level: maxWaiting - waiting, capacity: maxWaiting }),
};
