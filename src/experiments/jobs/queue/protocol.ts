import type { Redis } from 'ioredis';
import { printable } from '../../../common/printable.ts';
import type { Job, Outcome } from '../job.ts';

export const QUEUE = { name: 'runs', prefix: 'spindle' };
export const PROTOCOL_VERSION = 1;
/** Results and files that nobody has collected are dropped after this. */
export const KEEP_SECONDS = 24 * 3600;

export interface Envelope {
  readonly version: number;
  readonly build: string;
  readonly job: Job;
}

/** `declined` is no fault of the job: it goes back in the queue, for another worker or with its files sent again. */
export type Reply = { readonly outcome: Outcome } | { readonly declined: string };

/** What a worker can do. */
export interface Abilities {
  readonly build: string;
  /** The digests of the scripts that it was started with. */
  readonly scripts: readonly string[];
}

/** Why such a worker must not do a job, if it must not. */
export function objection({ build, scripts }: Abilities, envelope: Envelope): string | undefined {
  if (envelope.version !== PROTOCOL_VERSION || envelope.build !== build) {
    const builds = `it comes from Spindle ${envelope.build}, and the worker is Spindle ${build}`;
    return `${printable(builds)}. Install the same version on every machine`;
  }
  const { base, name } = envelope.job.recipe;
  if (!('script' in base) || scripts.includes(base.digest)) return undefined;
  return `the worker was not started with this very script, ${printable(name)}. Start it with --script and a copy of the file`;
}

const ROLL = `${QUEUE.prefix}:workers`;
export const MS_BETWEEN_HEARTBEATS = 1000;
const PRESENCE_MS = 10_000;

async function serverMs(redis: Redis): Promise<number> {
  return Number((await redis.time())[0]) * 1000;
}

/** Workers with the same abilities share an entry, which lapses when the last of them falls silent. */
export async function announce(redis: Redis, abilities: Abilities): Promise<void> {
  const nowMs = await serverMs(redis);
  await redis
    .multi()
    .zremrangebyscore(ROLL, 0, nowMs)
    .zadd(ROLL, nowMs + PRESENCE_MS, JSON.stringify(abilities))
    .pexpire(ROLL, PRESENCE_MS)
    .exec();
}

export async function presentWorkers(redis: Redis): Promise<Abilities[]> {
  const entries = await redis.zrangebyscore(ROLL, await serverMs(redis), '+inf');
  return entries.map((entry) => JSON.parse(entry) as Abilities);
}
