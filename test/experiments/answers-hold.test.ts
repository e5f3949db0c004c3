import { expect, it } from 'vitest';
import { capacity, planServer, simulate } from '../../src/index.ts';
import { sizedServer } from './sized-servers.mjs';

const seeds = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);
const TIMEOUT_MS = 600_000;

/** Runs each answer twenty times as long as it was asked for, on two seeds that no search has seen. */
async function missRatioOf(answers): Promise<number> {
  let [missed, served] = [0, 0];
  for (const { scenario, asked } of answers) {
    for (const seed of [5000, 5001]) {
      const set = { duration: `${20 * parseInt(asked.duration)} s`, expect: null };
      const { realtime } = await simulate(scenario, { seed: seed + 10 * asked.seed, set });
      [missed, served] = [missed + realtime.missed, served + realtime.requests];
    }
  }
  expect(served).toBeGreaterThan(1000 * answers.length);
  return missed / served;
}

const withCount = (server, count: number) => ({ ...server, streams: [{ ...server.streams[0], count }] });

it(
  'what `capacity` answers for a hundred random servers misses under one request in a thousand',
  async () => {
    const answers = [];
    for (const asked of seeds(100).map(sizedServer)) {
      const { streams } = await capacity(asked, { jobs: 0, explain: false });
      if (streams > 0) answers.push({ asked, scenario: withCount(asked, streams) });
    }
    expect(answers.length).toBeGreaterThan(95);
    expect(await missRatioOf(answers)).toBeLessThan(0.001);
  },
  TIMEOUT_MS,
);

it(
  'and so do the servers that `plan` finds for some of their loads',
  async () => {
    const answers = [];
    for (const asked of seeds(25).map(sizedServer)) {
      const { scheduler, channels, layout } = asked;
      const choices = { channels: '1..2', perChannel: '1..6', blockSize: layout.blockSize, bufferBlocks: [3, 6] };
      const plan = { ...choices, policy: scheduler.policy, access: channels.access, confirm: 1, alternatives: 0 };
      const { best } = await planServer({ ...asked, plan }, { streams: 12, jobs: 0 });
      if (best) answers.push({ asked, scenario: best.scenario });
    }
    expect(answers.length).toBeGreaterThan(22);
    expect(await missRatioOf(answers)).toBeLessThan(0.001);
  },
  TIMEOUT_MS,
);
