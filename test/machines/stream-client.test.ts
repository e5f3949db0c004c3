import { describe, expect, it } from 'vitest';
import { createSimulation, simulate } from '../../src/index.ts';

// A block plays for 100 ms, and the buffer holds three.
const scenario = (service: string, group = {}, duration = '10 s'): any => ({
  duration,
  channels: { rate: 'unlimited' },
  disks: { model: { kind: 'fixed', service } },
  scheduler: { policy: 'fcfs' },
  layout: { blockSize: '100 kB' },
  streams: [{ rate: '1 MB/s', buffer: '300 kB', ...group }],
});

const stateOf = (value) => value.watching ?? value;

async function watch(input) {
  const simulation = await createSimulation(input);
  const requests = [];
  const states = [];
  simulation.events$.subscribe(({ event, to, before, after, timeNs }) => {
    if (event.type === 'REQUEST') requests.push(event.request);
    if (to === 'stream:0.0' && stateOf(before) !== stateOf(after)) states.push([timeNs / 1e6, stateOf(after)]);
  });
  simulation.run();
  return { requests, states, result: simulation.result() };
}

const oneMovie = { movies: { length: '500 ms' }, viewers: { think: '0 s', start: 'thinking', viewings: 1 } };

describe('a stream', () => {
  it('present at time 0 asks for one block a period, due when the other segments have played', async () => {
    const { requests, result } = await watch(scenario('10 ms'));
    expect(requests).toHaveLength(100);
    expect(requests[0].issuedNs).toBeLessThanOrEqual(100e6);
    requests.forEach(({ issuedNs, deadlineNs, block }, index) => {
      expect([issuedNs - requests[0].issuedNs, deadlineNs - issuedNs, block - requests[0].block]).toEqual([
        index * 100e6,
        200e6,
        index,
      ]);
    });
    expect(result.viewers).toEqual({ viewings: 1, turnedAway: 0, glitches: 0, stalledMs: 0 });
  });

  it('begins its movie again with no break', async () => {
    const { requests } = await watch(scenario('10 ms', { movies: { length: '700 ms' } }));
    expect(requests).toHaveLength(100);
    expect(new Set(requests.map(({ sector }) => sector)).size).toBe(7);
  });

  it('fills its buffer at the pace of play, plays and finishes', async () => {
    const { requests, states } = await watch(scenario('10 ms', oneMovie));
    expect(states).toEqual([
      [0, 'buffering'],
      [200, 'playing'],
      [700, 'finished'],
    ]);
    expect(requests.map(({ issuedNs, deadlineNs }) => [issuedNs / 1e6, deadlineNs / 1e6])).toEqual([
      [0, 200],
      [100, 300],
      [200, 400],
      [300, 500],
      [400, 600],
    ]);
  });

  it('stalls until a late block comes, and plays on from there', async () => {
    // The blocks come at 250, 500, 750, 1000 and 1250 ms.
    const { states, result } = await watch(scenario('250 ms', oneMovie));
    expect(states.slice(1, 5)).toEqual([
      [200, 'stalled'],
      [250, 'playing'],
      [350, 'stalled'],
      [500, 'playing'],
    ]);
    expect(states.at(-1)).toEqual([1350, 'finished']);
    expect(result.viewers).toEqual({ viewings: 1, turnedAway: 0, glitches: 5, stalledMs: 50 + 4 * 150 });
    expect(result.realtime.missed).toBe(5);
  });

  it('can skip late blocks and keep its pace', async () => {
    const { states, result } = await watch(scenario('250 ms', { ...oneMovie, whenLate: 'skip' }));
    expect(states.at(-1)).toEqual([700, 'finished']);
    expect([result.viewers.glitches, result.viewers.stalledMs, result.realtime.missed]).toEqual([5, 0, 5]);
  });

  it('has neither a miss nor a glitch when a block comes exactly at its deadline', async () => {
    const result = await simulate(scenario('200 ms', { ...oneMovie, movies: { length: '100 ms' } }));
    expect([result.realtime.requests, result.realtime.missed, result.viewers.glitches]).toEqual([1, 0, 0]);
  });

  it('counts a request that is unfinished past its deadline as missed', async () => {
    const { realtime, backlog, disks, viewers } = await simulate(scenario('1 h'));
    expect([realtime.requests, realtime.missed, disks[0].missed, backlog, viewers.glitches]).toEqual([0, 3, 3, 3, 1]);
  });
});

it('viewers come back at the rate that renewal theory gives', async () => {
  // A cycle is 200 ms of buffering, 500 ms of play and a mean of 1300 ms of thought.
  const group = { count: 20, movies: { length: '500 ms' }, viewers: { think: '1300 ms' } };
  const { viewers } = await simulate(scenario('1 ms', group, '600 s'));
  expect(viewers.viewings / (20 * 300)).toBeCloseTo(1, 1);
});
