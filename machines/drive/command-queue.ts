import { append, head, remove } from '../lists.ts';
import type { ControllerContext } from './controller-context.ts';
import type { QueuedCommand } from './ports.ts';

// What the controller's `queue` region asks of its lists.

/** Whether the host still waits for a command. A cached write has no limit on its age. */
const isAwaited = ({ cachedWrites }: ControllerContext, { type, request }: QueuedCommand): boolean =>
  type !== 'WRITE' || !cachedWrites.includes(request);

export function afterOverdue(context: ControllerContext): QueuedCommand {
  const awaited = context.queued.filter((command) => isAwaited(context, command));
  return context.queueRules!.afterOverdue(awaited, context.lastCommitted);
}

export function oldestIsOverdue(context: ControllerContext): boolean {
  const oldest = context.queued.find((command) => isAwaited(context, command));
  return oldest !== undefined && context.queueRules!.isOverdue(oldest);
}

export function cacheTakesWrite({ forCache, receiving, cachedWrites, queueRules }: ControllerContext): boolean {
  if (forCache.length === 0) return false;
  const { request } = head(forCache);
  return !receiving.includes(request) && queueRules!.hasRoom(cachedWrites, request);
}

/** Only writing back makes room for it, so its age counts for the cached writes. */
export const writeIsOverdue = ({ forCache, queued, queueRules }: ControllerContext): boolean =>
  forCache.length > 0 && queueRules!.isOverdue(head(forCache)) && queued.some(({ type }) => type === 'WRITE');

/** While the cache has room, nobody waits for the writes in it. */
export const readsGoFirst = ({ cachedWrites, forCache, queued }: ControllerContext): boolean =>
  cachedWrites.length > 0 && forCache.length === 0 && queued.some(({ type }) => type !== 'WRITE');

export const nearest = ({ queueRules, queued, lastCommitted }: ControllerContext, isWrite?: boolean): QueuedCommand =>
  queueRules!.nearest(queued, lastCommitted, isWrite);

export const committing = (
  { queued, forMedia, lastCommitted }: ControllerContext,
  chosen: QueuedCommand,
): Pick<ControllerContext, 'queued' | 'forMedia' | 'lastCommitted'> => ({
  queued: remove(queued, chosen),
  forMedia: append(forMedia, chosen.command),
  lastCommitted: chosen.isHit ? lastCommitted : chosen,
});
