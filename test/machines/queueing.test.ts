import { assign } from 'xstate';
import { describe, expect, it } from 'vitest';
import { diskController } from '../../machines/index.ts';
import { check, createSimulation, simulate } from '../../src/index.ts';
import { CACHING, toyFile } from '../model/drives/toy-file.ts';
import { spindle } from '../ui/cli/spindle.ts';

/** The command that has the media keeps it, and the newest goes next. */
const newestFirst = diskController.provide({
  actions: { queueForMedia: assign({ forMedia: ({ context }, command) => context.forMedia.toSpliced(1, 0, command) }) },
});

const ACCESSES = ['direct', 'read-tokens', 'fair-tokens'];

describe.each(ACCESSES)('a drive that answers out of order, with %s access', (access) => {
  it.each(['compiled', 'xstate'])('gives each status to its own request (%s)', async (engine) => {
    const { named } = await simulate(
      {
        duration: '1 s',
        channels: { access, maxOutstanding: 4 },
        disks: { model: { kind: 'fixed', service: '20 ms' }, segments: 4 },
        scheduler: { policy: 'fcfs' },
        requests: ['A', 'B', 'C', 'D'].map((name, index) => ({
          name,
          at: `${index} ms`,
          sector: 0,
          write: name === 'C',
        })),
      },
      { machines: { diskController: newestFirst }, engine, checkInvariants: true },
    );
    expect(named.map(({ name }) => name).join('')).toBe('ADCB');
    for (const [turn, { endedMs }] of named.entries()) expect(Math.floor(endedMs / 20)).toBe(turn + 1);
  });

  it('keeps the invariants under load and faults', async () => {
    const scenario = {
      duration: '4 s',
      channels: { access, maxOutstanding: 6 },
      disks: { count: 3, model: 'ibm-dfhs', segments: 6 },
      background: [{ every: '6 ms', size: '32 KiB', writes: 0.3, count: 500 }],
      timeline: [{ at: '1 s', do: 'fail-disk', disk: 1, for: '300 ms' }],
    };
    const result = await simulate(scenario, { machines: { diskController: newestFirst }, checkInvariants: true });
    expect(result.bestEffort.requests + result.bestEffort.failed).toBe(500);
    expect(result.bestEffort.failed).toBeGreaterThan(0);
    expect(result.fingerprint).not.toBe((await simulate(scenario)).fingerprint);
  });
});

describe.each(ACCESSES)('a queue that is deeper than the buffer, with %s access', (access) => {
  it.each([
    ['the catalogue', () => 'ibm-dfhs'],
    ['a file', () => toyFile({ disk: CACHING })],
  ])('holds more commands than segments in a drive from %s', async (_, model) => {
    const simulation = await createSimulation(
      {
        duration: '10 s',
        channels: { access, maxOutstanding: 6 },
        disks: { count: 2, model: model(), segments: 2 },
        background: [{ every: '2 ms', size: '4 KiB', writes: 0.2, count: 300 }],
      },
      { checkInvariants: true },
    );
    const { scheduler, controller } = simulation.channels[0].disks[0];
    const most = { outstanding: 0, segments: 0 };
    while (simulation.step()) {
      most.outstanding = Math.max(most.outstanding, scheduler.context.outstanding.length);
      most.segments = Math.max(most.segments, controller.context.segmentsInUse);
    }
    expect(most).toEqual({ outstanding: 6, segments: 2 });
    expect(simulation.result().bestEffort.requests).toBe(300);
  });
});

it('the checker finds a segment overwritten by a drive that takes commands at once, and none if it holds them', async () => {
  const options = { disks: 2, access: 'fair-tokens', maxOutstanding: 2, segments: 1 } as const;
  expect((await check(options)).properties.safety.holds).toBe(false);
  const flags = '--disks 2 --access fair-tokens --max-outstanding 2 --segments 1 --hold-commands --json';
  const { status, json } = spindle(['check', ...flags.split(' ')]);
  expect([status, json.complete, json.properties.safety.holds]).toEqual([0, true, true]);
});
