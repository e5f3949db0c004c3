import { expect, it } from 'vitest';
import { resolveScenario } from '../../../src/config/resolve.ts';
import { simulate } from '../../../src/index.ts';
import { forEachDisk, requestBound, type RequestBound } from '../../../src/model/admission/request-bound.ts';
import { readScenario } from '../../../src/node/load.ts';

const BYTES = 2 ** 20;

/** Lone requests from one edge of the disk to the other, at many angles of the platter. */
const server = (rate, access, write, transfer = 'overlapped', model: any = 'quantum-atlas-ii'): any => ({
  duration: '61 s',
  channels: { rate, access },
  disks: { model, transfer },
  requests: Array.from({ length: 60 }, (_, index) => ({
    at: `${index * 1_000_370} us`,
    cylinder: index % 2 === 0 ? 0 : 5840,
    size: `${BYTES} B`,
    write,
  })),
});

async function worstMs(scenario, isWrite = false) {
  const resolved = await resolveScenario(await readScenario(scenario));
  const [bound] = forEachDisk(resolved, (onBus) => requestBound(onBus, { readBytes: BYTES, writeBytes: BYTES }));
  return (bound as RequestBound).worstNs(BYTES, isWrite) / 1e6;
}

it.each([
  ['a bus slower than the media', '4 MB/s', 'direct', false],
  ['a bus between the rates of the zones', '7 MB/s', 'direct', false],
  ['a bus faster than the media', '20 MB/s', 'direct', false],
  ['a PRE-FETCH, which overlaps nothing', '10 MB/s', 'read-tokens', false],
  ['writes, which overlap nothing', '10 MB/s', 'direct', true],
])('the bound on an overlapped transfer holds, and is close, with %s', async (_, rate, access, write) => {
  const scenario = server(rate, access, write);
  const spareMs = (await worstMs(scenario, write)) - (await simulate(scenario)).bestEffort.responseMs.max;
  expect(spareMs).toBeGreaterThanOrEqual(0);
  // The bound allows for a change of zone, which costs a turn and which these requests do not make.
  expect(spareMs).toBeLessThan(15);
});

it('credits the whole of a fast bus transfer, and none to a drive with no geometry', async () => {
  const credit = async (model) =>
    (await worstMs(server('20 MB/s', 'direct', false, 'after-media', model))) -
    (await worstMs(server('20 MB/s', 'direct', false, 'overlapped', model)));
  expect(Math.abs((await credit('quantum-atlas-ii')) - BYTES / 20e3)).toBeLessThan(1);
  expect(await credit({ kind: 'fixed', service: '100 ms' })).toBe(0);
});
