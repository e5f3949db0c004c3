import type { CmfsSchedulerContext, CmfsSessionContext } from '../../../machines/index.ts';
import { spaced } from '../../common/printable.ts';
import { NS_PER_MS } from '../../common/units.ts';
import { addressOfPeer } from '../../model/actors/actors.ts';
import { keyOf } from '../../model/actors/state-paths.ts';
import { idOf, type ActorView } from '../../model/actors/view.ts';
import type { DiskFileSystem } from './file-system.ts';
import type { Session } from './session.ts';

const MAX_PLANNED_SESSIONS = 12;

const nameOf = ({ request }: Session): string => addressOfPeer(request.client).id;

const blocksText = (count: number): string => `${count} ${count === 1 ? 'block' : 'blocks'}`;

const SCHEDULER_PHASES: Readonly<Record<string, string>> = {
  leastWorkahead: 'real-time',
  regainingSlack: 'real-time',
  writingOut: 'start-up',
  firstRead: 'start-up',
  forRoom: 'waiting',
  forWork: 'waiting',
};

/** The operation in progress, and then the operation sequence that the slack was measured against. */
function planOf({ fileSystem, outstanding, ioQueue }: CmfsSchedulerContext, phase: string): string[] {
  const { served, servedBlocks, sessionTable } = fileSystem as DiskFileSystem;
  const { order, newcomer, accepted } = sessionTable;
  const others = order.filter((session) => session !== served);
  const operation = served
    ? `${served.isWrite ? 'write' : 'read'} ${blocksText(servedBlocks)} for ${nameOf(served)}`
    : `${phase} work`;
  return [
    ...outstanding.map((request) => `#${idOf(request)}: ${operation}`),
    ...others
      .slice(0, MAX_PLANNED_SESSIONS)
      .map(
        (session) =>
          `${nameOf(session)}: M is ${blocksText(session.blocks)}, workahead ${Math.round(session.workaheadNs / NS_PER_MS)} ms`,
      ),
    ...(others.length > MAX_PLANNED_SESSIONS ? [`${others.length - MAX_PLANNED_SESSIONS} more sessions`] : []),
    ...(newcomer ? [`start ${nameOf(newcomer)}${accepted.length > 0 ? `, then ${accepted.length} more` : ''}`] : []),
    ...(ioQueue.size > 0 ? [`non-real-time: ${ioQueue.size} queued`] : []),
  ];
}

const cmfsScheduler: ActorView<CmfsSchedulerContext> = {
  facts(context, state) {
    const phase = SCHEDULER_PHASES[keyOf(state)] ?? keyOf(state);
    const slackNs = context.slackNs === Infinity ? null : Math.round(context.slackNs);
    return { phase, slackNs, plan: planOf(context, phase) };
  },
};

const SESSION_PHASES: Readonly<Record<string, string>> = {
  accepted: 'buffering',
  playingOut: 'playing',
  onCushion: 'starving',
};

const cmfsSession: ActorView<CmfsSessionContext> = {
  facts({ fifo }, state) {
    const phase = SESSION_PHASES[keyOf(state)] ?? spaced(keyOf(state));
    const session = fifo as Session | null;
    if (session === null || session.isClosed) return { phase, level: 0, capacity: 0 };
    const { clock, capacityBytes, demand, isWrite } = session;
    // A write is kept as a read whose FIFO holds what the write's lacks.
    const asReadBytes = clock.putBytes - clock.takenBytes;
    const capacity = Math.floor(capacityBytes / demand.blockBytes);
    const level = Math.floor((isWrite ? capacityBytes - asReadBytes : asReadBytes) / demand.blockBytes);
    return { phase, level: Math.max(0, level), capacity };
  },
};

/** By the id of the chart. */
export const CMFS_VIEWS: Readonly<Record<string, ActorView>> = { cmfsScheduler, cmfsSession };
