import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createPool } from '../../src/experiments/jobs/create-pool.ts';
import { connect } from '../../src/experiments/jobs/queue/connection.ts';
import { QUEUE } from '../../src/experiments/jobs/queue/protocol.ts';
import { checkServer } from '../../src/experiments/jobs/queue/server-check.ts';
import { mirrored, prepare, readDraft, resolveRecipe } from '../../src/experiments/trials/recipe.ts';
import { simulate } from '../../src/index.ts';
import { runStudy } from '../../src/ui/report/run-study.ts';
import { refusal, scratchFolder } from '../scratch-files.ts';
import { contentsOf, folderWith, frames, started, startSpindle, until } from './fixtures.ts';
import { measure } from './one-job.ts';

const PASSWORD = 'open/sesame';
const urlAt = (port, password = PASSWORD) => `redis://:${encodeURIComponent(password)}@127.0.0.1:${port}`;

/** A server that takes connections and says nothing. */
async function silentServer() {
  const server = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return { server, port: server.address().port };
}

async function freePort() {
  const { server, port } = await silentServer();
  await once(server.close(), 'close');
  return port;
}

/** It saves nothing, so a restart loses every job and file. */
async function startRedis(port, ...more) {
  const settings = ['--port', String(port), '--bind', '127.0.0.1', '--save', '', '--requirepass', PASSWORD];
  const redis = started('redis-server', [...settings, ...more], { cwd: scratchFolder() });
  await until(() => redis.output.includes('Ready to accept'));
  return redis;
}

async function startWorker(port, cwd, ...flags) {
  const worker = startSpindle(['worker', '--queue', urlAt(port), '--jobs', '1', '--lease', '2s', ...flags], cwd);
  await until(() => worker.output.includes('takes jobs'));
  return worker;
}

it('says that Redis is absent or silent, or its URL wrong, without the password', async () => {
  const [closed, { port: silent }] = [await freePort(), await silentServer()];
  const urls = [urlAt(closed), urlAt(silent), `redis://:${PASSWORD}@127.0.0.1:${closed}`];
  const messages = await Promise.all(urls.map((queue) => refusal(createPool({ queue }))));
  expect(messages).toEqual([
    expect.stringContaining(`redis://127.0.0.1:${closed}: connect ECONNREFUSED`),
    expect.stringContaining('no answer in 4 s'),
    expect.stringContaining('percent-encoded'),
  ]);
  expect(messages.join()).not.toContain('sesame');
});

it('a worker reads only the files that a job brings', async () => {
  const folder = folderWith({ 'a.txt': frames(9000) });
  const { recipe } = await prepare(await readDraft({ streams: [{ trace: join(folder, 'a.txt'), fps: 25 }] }));
  const mirror = scratchFolder();
  expect(await refusal(resolveRecipe({ ...recipe, files: {}, mirror }, {}))).toContain('did not bring');
  expect(mirrored(mirror, '/a/../../b')).toBe(join(mirror, 'a', 'b'));
});

it('refuses a Redis older than 5.0, and takes one that says nothing of itself', () => {
  expect(() => checkServer('it', '# Server\r\nredis_version:4.0.14\r\n')).toThrow(
    'is version 4.0.14. Use 5.0 or later',
  );
  expect(checkServer('it', '')).toBeUndefined();
});

const hasRedis = spawnSync('redis-server', ['--version']).status === 0;
if (!hasRedis)
  console.warn('The tests of --queue are skipped: install redis-server, as with "apt-get install redis-server".');

describe.skipIf(!hasRedis)('with a real Redis', () => {
  it('loses and doubles no point when a worker is killed and Redis restarts empty', async () => {
    const port = await freePort();
    const redis = await startRedis(port);
    const folder = folderWith({
      'server.json': { duration: '3 min', disks: { perChannel: 2 }, streams: [{ trace: 'a.txt', fps: 25 }] },
      'a.txt': frames(15_000),
    });
    const [file, out, plain] = ['server.json', 'out', 'plain'].map((name) => join(folder, name));
    const options = { vary: { 'streams.0.count': '3..10' }, seeds: 2 };
    await runStudy(file, { ...options, jobs: 0, out: plain });

    const homes = [scratchFolder(), scratchFolder()];
    const [doomed, survivor] = await Promise.all(homes.map((owner) => startWorker(port, owner)));
    const notices = [];
    let progress;
    const sweep = runStudy(file, {
      ...options,
      out,
      queue: urlAt(port),
      onNotice: (message) => notices.push(message),
      onProgress: (latest) => (progress = latest),
    });
    await until(() => progress?.done >= 1 && doomed.output.includes('began'));
    await redis.kill();
    expect(progress.done).toBeLessThan(12);
    await until(() => notices.some((message) => message.includes('lost Redis')));
    const begun = doomed.output.split('began').length;
    // Or the survivor might reconnect first, and leave the other nothing to die on.
    void survivor.kill('SIGSTOP');
    await startRedis(port);
    await until(() => doomed.output.split('began').length > begun);
    await doomed.kill();
    void survivor.kill('SIGCONT');

    expect((await sweep).failures).toEqual([]);
    expect(progress.done).toBe(16);
    expect(contentsOf(out)).toEqual(contentsOf(plain));
    const copies = Object.entries(contentsOf(homes[1])).filter(([name]) => name.endsWith('a.txt'));
    expect(copies.map(([, text]) => text)).toEqual([frames(15_000)]);
    expect(await survivor.kill('SIGTERM')).toBe(0);
    expect(readdirSync(homes[1])).toEqual([]);
    expect([doomed.output, survivor.output, ...notices].join()).not.toContain('sesame');
  });

  it.each([
    ['allkeys-lru', 1],
    ['noeviction', 0],
  ])('under %s, a sweep and a worker each warn of eviction %i times', async (policy, times) => {
    const port = await freePort();
    await startRedis(port, '--maxmemory-policy', policy);
    const worker = await startWorker(port, scratchFolder());
    const flags = ['--vary', 'duration=1s,2s', '--queue', urlAt(port), '--out', 'out'];
    const sweep = startSpindle(['sweep', 'one-read', ...flags], scratchFolder());
    expect(await sweep.ended).toBe(0);
    for (const { output } of [sweep, worker]) {
      expect(output.split('\n').filter((line) => /evict/i.test(line))).toEqual(
        Array(times).fill(expect.stringMatching(/^spindle: warning: Redis at .* is allkeys-lru.*noeviction/)),
      );
      expect(output).not.toContain('sesame');
    }
  });

  it('a worker runs only its own scripts and its own version, and needs the password', async () => {
    const port = await freePort();
    await startRedis(port);
    expect(await refusal(createPool({ queue: urlAt(port, 'guess') }))).toMatch(/WRONGPASS.*right password/);
    const files = {
      'own.mjs': "import count from './count.mjs';\nexport default { duration: '2 s', streams: [{ count }] };",
      'count.mjs': 'export default 3;',
    };
    const [folder, owner] = [folderWith(files), folderWith(files)];
    const script = join(folder, 'own.mjs');
    await startWorker(port, owner, '--script', 'own.mjs');
    const queue = urlAt(port);
    expect((await measure(script, { queue })).result).toEqual(
      await simulate({ duration: '2 s', streams: [{ count: 3 }] }),
    );

    writeFileSync(join(folder, 'count.mjs'), 'export default 4;');
    expect(await refusal(measure(script, { queue }))).toMatch(/every worker refuses.*--script/);

    const { redis } = await connect(queue);
    const jobs = new Queue(QUEUE.name, { connection: redis, prefix: QUEUE.prefix });
    onTestFinished(() => jobs.close().then(() => redis.disconnect()));
    const { id } = await jobs.add('run', { version: 1, build: '99.0.0' });
    const { returnvalue } = await until(async () => jobs.getJob(id).then((job) => job.finishedOn && job));
    expect(returnvalue.declined).toMatch(/from Spindle 99\.0\.0.*same version/);
  });
});
