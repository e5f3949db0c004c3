export { raidArray, type ArrayContext, type ArrayInput, type ArrayMapping } from './array.ts';
export { resync, type ResyncContext, type ResyncInput, type SyncThrottle } from './resync.ts';
export { stripeCache, type StripeCacheContext, type StripeCacheInput, type WaitingUpdates } from './stripe-cache.ts';
export { stripeUpdate, type StripeContext, type StripeInput, type StripePlanner } from './stripe.ts';
