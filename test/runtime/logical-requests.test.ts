import { describe, expect, it } from 'vitest';
import { explainFound } from '../../src/trace/explain-found.ts';
import { FileSource } from '../../src/trace/file-source.ts';
import { parentText, verdict } from '../../src/trace/why-text.ts';
import { scratchFile } from '../scratch-files.ts';
import { simulated, textOf, traceOf } from '../trace/records.ts';
import { answerAfterLast, behindManager, type Behaviour } from './volume-manager.ts';

const fixed = (ms: number) => ({ kind: 'fixed', service: `${ms} ms` });

/** Requests of 4 KiB, far apart, on a 10 ms disk and a 30 ms disk. The channel takes no time. */
const server = (load: object, more: object = {}) => ({
  duration: '1000 s',
  channels: { rate: 'unlimited' },
  disks: { count: 2, model: fixed(10), others: [{ disks: [1], model: fixed(30) }] },
  background: [{ every: '20 s', size: '4 KiB', count: 10, disk: 0, ...load }],
  ...more,
});

async function run(scenario: object, behaviour: Behaviour, options = {}) {
  const simulation = (await behindManager(scenario, () => behaviour, options)).newSimulation();
  simulation.run();
  return simulation.result();
}

const cacheHits: Behaviour = { take: (request, { answer }) => answer(request) };
const passThrough: Behaviour = { take: (request, { mapped }) => void mapped(request) };
const mirror: Behaviour = {
  take(request, { mapped, copy }) {
    for (const operation of mapped(request)) if (request.isWrite) copy(operation, { diskIndex: 1, purpose: 'parity' });
  },
  takeBack(operation, failed, tools) {
    if (failed && !operation.isWrite && operation.diskIndex === 0) tools.copy(operation, { diskIndex: 1 });
    else answerAfterLast(operation, failed, tools);
  },
};
const scrubbing: Behaviour = {
  take(request, { mapped, copy }) {
    copy(mapped(request)[0], { parent: undefined, diskIndex: 1, purpose: 'scrub' });
  },
};

describe.each(['compiled', 'xstate'])("users' figures count requests, and a disk's count operations (%s)", (engine) => {
  it('a cache hit has none', async () => {
    const { bestEffort, disks, backlog } = await run(server({}), cacheHits, { engine });
    expect(bestEffort).toMatchObject({ requests: 10, bytes: 40_960, responseMs: { max: 0 } });
    expect([...disks.map(({ requests }) => requests), backlog]).toEqual([0, 0, 0]);
  });

  it('a mirrored write has two, and waits for the slower', async () => {
    const { bestEffort, disks } = await run(server({ writes: 1 }), mirror, { engine });
    expect(bestEffort).toMatchObject({ requests: 10, bytes: 40_960, responseMs: { mean: 30, max: 30 } });
    expect(disks.map(({ byPurpose }) => byPurpose)).toEqual([
      { client: 10, parity: 0, reconstruction: 0, rebuild: 0, scrub: 0 },
      { client: 0, parity: 10, reconstruction: 0, rebuild: 0, scrub: 0 },
    ]);
  });

  it('a read that fails on one disk and is made good from the other has not failed', async () => {
    const timeline = [{ at: '0 s', do: 'fail-disk', disk: 0 }];
    const { bestEffort, disks } = await run(server({}, { timeline }), mirror, { engine });
    expect(bestEffort).toMatchObject({ requests: 10, failed: 0 });
    expect(disks[1].requests).toBe(10);
    expect((await run(server({}, { timeline }), passThrough, { engine })).bestEffort).toMatchObject({
      requests: 0,
      failed: 10,
    });
  });

  it('a scrub is for no request, and nobody waits for it', async () => {
    const { bestEffort, disks } = await run(server({}), scrubbing, { engine });
    expect(bestEffort).toMatchObject({ requests: 10, responseMs: { max: 10 } });
    expect(disks[1].byPurpose.scrub).toBe(10);
  });
});

it('streams and block traces measure the same behind a manager that only passes them on', async () => {
  const rows = Array.from({ length: 40 }, (_, row) => `${row * 0.11},R,${row * 1_000_448},${(1 + (row % 5)) * 51_200}`);
  const scenario = {
    duration: '6 s',
    disks: { count: 3, model: 'ibm-dfhs' },
    streams: [{ count: 12, rate: '3 Mbit/s' }],
    background: [{ trace: scratchFile(`time_s,op,offset_bytes,size_bytes\n${rows.join('\n')}`, 'rows.csv') }],
  };
  const direct = (await simulated(scenario)).newSimulation();
  direct.run();
  const { realtime, bestEffort, disks } = direct.result();
  expect(bestEffort.requests).toBe(40);
  expect(await run(scenario, passThrough)).toMatchObject({ realtime, bestEffort, disks });
});

it.each<[string, Behaviour]>([
  ['a request outlasts its operations', { take: (request, tools) => (tools.mapped(request), tools.answer(request)) }],
  ['every request ends once', { take: (request, { answer }) => (answer(request), answer(request)) }],
])('a manager that breaks "%s" stops the run', async (invariant, behaviour) => {
  await expect(run(server({}), behaviour)).rejects.toThrow(`invariant "${invariant}" is broken: request 1`);
});

describe('traces and "why"', () => {
  it('tell which operation a mirrored write waited for, from a run and from its file', async () => {
    const source = await behindManager(server({ writes: 1 }), () => mirror);
    const file = new FileSource(scratchFile(await textOf(source), 'mirror.jsonl'), () => undefined);
    for (const each of [source, file]) {
      const explanation = await explainFound(each, await each.find({ request: 1 }));
      expect(explanation.request).toMatchObject({ id: 3, disk: 1, purpose: 'parity' });
      expect(explanation.parent).toMatchObject({ id: 1, responseNs: 30e6, via: 'volume' });
      expect(verdict(explanation)).toContain('2 disk operations for it (1 for parity), and #3 on disk 0.1 ended last');
    }
  });

  it('say that a cache hit had no operation', async () => {
    const source = await behindManager(server({}), () => cacheHits);
    const { request, parent } = await explainFound(source, await source.find({ request: 2 }));
    expect(request).toBeNull();
    expect(parentText(parent)).toContain('no disk operation for it: all that time was spent in volume');
    expect((await traceOf(source)).logical.size).toBe(10);
  });

  it('join the pieces of a request that crosses a plain stripe', async () => {
    const trace = scratchFile('time_s,op,offset_bytes,size_bytes\n0,R,0,131072', 'row.csv');
    const source = await simulated({ ...server({}), duration: '1 s', background: [{ trace, devices: 'striped' }] });
    const { parent } = await explainFound(source, await source.find({ request: 1 }));
    expect(parent).toMatchObject({ bytes: 131_072, responseNs: 30e6 });
    expect(parent.operations.map(({ disk, bytes }) => [disk, bytes])).toEqual([
      [0, 65_536],
      [1, 65_536],
    ]);
  });
});
