import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import { InputError } from '../../../common/errors.ts';
import { printable } from '../../../common/printable.ts';
import { buildName, digestOf } from '../../trials/digest.ts';
import { jobDigest, type Job, type Outcome, type Task } from '../job.ts';
import { isPortable, type Pool } from '../pool.ts';
import { connect, type Connection } from './connection.ts';
import { sendFile } from './files.ts';
import {
  KEEP_SECONDS,
  objection,
  presentWorkers,
  PROTOCOL_VERSION,
  QUEUE,
  type Envelope,
  type Reply,
} from './protocol.ts';

/** How many jobs wait in Redis at a time. */
const WINDOW = 2000;
const MS_BETWEEN_POLLS = 100;
const MS_BETWEEN_AUDITS = 1000;
/** Long enough for every worker to announce itself again after a restart of Redis. */
const MS_TO_FIND_A_WORKER = 3000;
const MS_TO_GIVE_UP = 120_000;

interface Pending {
  readonly envelope: Envelope;
  readonly waiters: { resolve(outcome: Outcome): void; reject(error: Error): void }[];
  isSent: boolean;
}

/**
 * Hands jobs to workers through BullMQ. Redis is trusted to remember nothing: this side keeps the list of what is
 * pending, and puts back whatever Redis has lost. A job's id is a hash of the job, so none is queued twice, and an
 * outcome is taken once.
 */
class QueuePool implements Pool {
  readonly width = WINDOW;
  private readonly pending = new Map<string, Pending>();
  private readonly queue: Queue<Envelope, Reply>;
  private readonly said = new Set<string>();
  private readonly outageWatch: NodeJS.Timeout;
  private stopped: Error | undefined;
  private auditedMs = 0;
  private workerSeenMs = performance.now();
  private redisSeenMs = performance.now();

  constructor(
    private readonly connection: Connection,
    private readonly onNotice: (message: string) => void,
  ) {
    this.queue = new Queue(QUEUE.name, {
      connection: connection.redis,
      prefix: QUEUE.prefix,
      skipVersionCheck: true,
      defaultJobOptions: { removeOnComplete: { age: KEEP_SECONDS }, removeOnFail: { age: KEEP_SECONDS } },
    });
    // An outage is noticed by the watch below.
    this.queue.on('error', () => {});
    this.outageWatch = setInterval(() => this.watchForOutage(), MS_BETWEEN_AUDITS);
    void this.serve();
  }

  run<Kind extends Task['kind']>(job: Job<Kind>): Promise<Outcome<Kind>> {
    return new Promise<Outcome>((resolve, reject) => {
      if (this.stopped) throw this.stopped;
      if (!isPortable(job)) throw new InputError('a scenario with functions can go to a queue only as a script file.');
      const envelope = { version: PROTOCOL_VERSION, build: buildName(), job };
      const id = `job-${digestOf([envelope.build, jobDigest(job)])}`;
      if (!this.pending.has(id)) this.pending.set(id, { envelope, waiters: [], isSent: false });
      this.pending.get(id)!.waiters.push({ resolve, reject });
    }) as Promise<Outcome<Kind>>;
  }

  async close(): Promise<void> {
    this.stop(new Error('the pool is closed'));
    await Promise.race([this.queue.close().catch(() => {}), sleep(MS_BETWEEN_AUDITS, undefined, { ref: false })]);
    this.connection.redis.disconnect();
  }

  private stop(error: Error): void {
    this.stopped ??= error;
    clearInterval(this.outageWatch);
    for (const { waiters } of this.pending.values()) for (const waiter of waiters) waiter.reject(error);
    this.pending.clear();
  }

  private sayOnce(message: string): void {
    if (!this.said.has(message)) this.onNotice(message);
    this.said.add(message);
  }

  private watchForOutage(): void {
    const { redis, name } = this.connection;
    const lost = `lost Redis at ${name}; trying again for ${MS_TO_GIVE_UP / 1000} s`;
    if (redis.status === 'ready') {
      this.redisSeenMs = performance.now();
      if (this.said.delete(lost)) this.onNotice('Redis is back');
      return;
    }
    this.workerSeenMs = performance.now();
    this.sayOnce(lost);
    if (performance.now() - this.redisSeenMs > MS_TO_GIVE_UP)
      this.stop(new InputError(`--queue: lost Redis at ${name}. When it is back, the same command goes on from here.`));
  }

  private async serve(): Promise<void> {
    const { name, explain } = this.connection;
    while (!this.stopped) {
      try {
        if (this.pending.size > 0) {
          await this.collect();
          if (performance.now() - this.auditedMs > MS_BETWEEN_AUDITS) await this.audit();
          await this.send();
        }
      } catch (error) {
        const isPassing =
          this.connection.redis.status !== 'ready' || /LOADING|NOSCRIPT|Connection is closed/.test(explain(error));
        if (error instanceof InputError) this.stop(error);
        else if (!isPassing)
          this.stop(new InputError(`--queue: Redis at ${name} refused a command: ${explain(error)}.`));
      }
      await sleep(MS_BETWEEN_POLLS);
    }
  }

  private async send(): Promise<void> {
    const unsent = [...this.pending].filter(([, { isSent }]) => !isSent);
    if (unsent.length === 0) return;
    const files = new Map(unsent.flatMap(([, { envelope }]) => Object.entries(envelope.job.recipe.files)));
    for (const [path, digest] of files) await sendFile(this.connection.redis, path, digest);
    await this.queue.addBulk(
      unsent.map(([jobId, { envelope }]) => ({ name: envelope.job.task.kind, data: envelope, opts: { jobId } })),
    );
    for (const [, pending] of unsent) pending.isSent = true;
  }

  private async collect(): Promise<void> {
    for (const id of await this.queue.getRanges(['completed', 'failed'], 0, -1)) {
      const pending = this.pending.get(id);
      const job = pending && (await this.queue.getJob(id));
      if (!pending || !job?.finishedOn) continue;
      // BullMQ fails a job only when worker after worker has died of it.
      const message = `no worker lived to finish this run: ${job.failedReason}`;
      const reply = job.returnvalue ?? { outcome: { failure: { message, isBug: false } } };
      await this.queue.remove(id);
      if ('declined' in reply) {
        pending.isSent = false;
        this.sayOnce(`a worker declined a job: ${printable(reply.declined)}`);
        continue;
      }
      this.pending.delete(id);
      for (const waiter of pending.waiters) waiter.resolve(reply.outcome);
    }
  }

  /** Finds the jobs that Redis has lost, and those that no worker will do. */
  private async audit(): Promise<void> {
    const { redis, name } = this.connection;
    const sent = [...this.pending].filter(([, { isSent }]) => isSent);
    const present = await Promise.all(sent.map(([id]) => redis.exists(this.queue.toKey(id))));
    sent.forEach(([, pending], index) => (pending.isSent = present[index] === 1));

    const workers = await presentWorkers(redis);
    const envelopes = [...this.pending.values()].map(({ envelope }) => envelope);
    const stuck = envelopes.find((envelope) => workers.every((worker) => objection(worker, envelope)));
    const nowMs = (this.auditedMs = performance.now());
    if (stuck === undefined) this.workerSeenMs = nowMs;
    if (stuck === undefined || nowMs - this.workerSeenMs < MS_TO_FIND_A_WORKER) return;
    if (workers.length === 0)
      return this.sayOnce(`waiting for a worker. Start one with: spindle worker --queue ${name}`);
    if (![...this.said].some((message) => message.startsWith('a worker declined'))) return;
    await Promise.all(sent.map(([id]) => this.queue.remove(id)));
    throw new InputError(`--queue: every worker refuses the job: ${objection(workers[0]!, stuck)}.`);
  }
}

export async function openQueuePool(url: string, onNotice: (message: string) => void): Promise<Pool> {
  return new QueuePool(await connect(url, onNotice), onNotice);
}
