import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'bullmq';
import { InputError } from '../../../common/errors.ts';
import { printable } from '../../../common/printable.ts';
import { NS_PER_MS } from '../../../common/units.ts';
import { isScript } from '../../../node/load.ts';
import { shippedScenarios } from '../../../node/shipped.ts';
import { buildName, scriptDigest } from '../../trials/digest.ts';
import { createPool } from '../create-pool.ts';
import { failureOf, type Job } from '../job.ts';
import { connect } from './connection.ts';
import { FileCache } from './files.ts';
import { announce, MS_BETWEEN_HEARTBEATS, objection, QUEUE, type Envelope, type Reply } from './protocol.ts';

/** A worker that declines a job leaves the next ones to the others for this long. */
const MS_AFTER_DECLINING = 500;
const MAX_DEATHS_OF_ONE_JOB = 10;

export interface WorkerOptions {
  readonly queue: string;
  readonly jobs?: number | undefined;
  /** The scripts that it may run: files, or the names of shipped ones. */
  readonly scripts: readonly string[];
  /** How long after this worker falls silent its jobs go to another. */
  readonly leaseNs: number;
  readonly log: (message: string) => void;
}

export interface RunningWorker {
  /** Finishes the jobs in hand, and takes no more. */
  drain(): Promise<void>;
  /** Removes the worker's copies of files. */
  cleanUp(): void;
}

async function scriptsByDigest(names: readonly string[]): Promise<Map<string, string>> {
  const scripts = new Map<string, string>();
  for (const name of names) {
    const file = isScript(name) ? name : shippedScenarios().get(name);
    if (file === undefined || !isScript(file))
      throw new InputError(
        `--script ${printable(name)}: this is not a TypeScript or JavaScript scenario. Others need no flag.`,
      );
    scripts.set(await scriptDigest(file), resolve(file));
  }
  return scripts;
}

/** Takes jobs from Redis and does them on threads, so that this thread is always free to renew their leases. */
export async function startWorker(options: WorkerOptions): Promise<RunningWorker> {
  const { log } = options;
  const scripts = await scriptsByDigest(options.scripts);
  const abilities = { build: buildName(), scripts: [...scripts.keys()] };
  const pool = await createPool({ jobs: options.jobs });
  const { redis, name, explain } = await connect(options.queue, log);
  const cache = new FileCache(redis);
  let lastWords = '';
  const sayOnce = (message: string): void => {
    if (message !== lastWords) log(message);
    lastWords = message;
  };
  const decline = async (reason: string): Promise<Reply> => {
    sayOnce(`declined a job: ${reason}`);
    await sleep(MS_AFTER_DECLINING);
    return { declined: reason };
  };

  async function reply(envelope: Envelope): Promise<Reply> {
    const reason = objection(abilities, envelope);
    if (reason !== undefined) return decline(reason);
    const { recipe, task, seed } = envelope.job;
    const mirror = await cache.mirrorOf(recipe.files);
    if (mirror === undefined) return decline('Redis has lost one of its files, which will be sent again');
    // Code comes from this machine's own copy, never from the job.
    const base = 'script' in recipe.base ? { ...recipe.base, script: scripts.get(recipe.base.digest)! } : recipe.base;
    const job: Job = { ...envelope.job, recipe: { ...recipe, base, mirror } };
    log(
      printable(`began a ${task.kind === 'capacity' ? 'capacity search' : task.kind} of ${recipe.name}, seed ${seed}`),
    );
    const outcome = await pool.run(job);
    if ('failure' in outcome) log(`it failed: ${printable(outcome.failure.message)}`);
    return { outcome };
  }

  const leaseMs = Math.ceil(options.leaseNs / NS_PER_MS);
  const worker = new Worker<Envelope, Reply>(
    QUEUE.name,
    ({ data }) => reply(data).catch((error: unknown) => ({ outcome: { failure: failureOf(error) } })),
    {
      connection: redis,
      prefix: QUEUE.prefix,
      skipVersionCheck: true,
      concurrency: pool.width,
      lockDuration: leaseMs,
      stalledInterval: Math.ceil(leaseMs / 2),
      maxStalledCount: MAX_DEATHS_OF_ONE_JOB,
      drainDelay: 1,
      runRetryDelay: 1000,
    },
  );
  worker.on('error', (error) =>
    sayOnce(redis.status === 'ready' ? explain(error) : `lost Redis at ${name}; trying again`),
  );
  const beat = (): Promise<void> => announce(redis, abilities).catch(() => {});
  const heartbeat = setInterval(() => redis.status === 'ready' && void beat(), MS_BETWEEN_HEARTBEATS);
  await beat();
  log(`Spindle ${abilities.build} takes jobs from ${name}, ${pool.width} at a time`);

  return {
    async drain(): Promise<void> {
      clearInterval(heartbeat);
      if (redis.status === 'ready') await worker.close();
      await pool.close();
      redis.disconnect();
    },
    cleanUp: () => cache.remove(),
  };
}
