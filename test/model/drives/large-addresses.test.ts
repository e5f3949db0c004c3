import { describe, expect, it } from 'vitest';
import { createSimulation } from '../../../src/index.ts';
import { below, randomStream } from '../../../src/kernel/random.ts';
import { catalogueDrive } from '../../../src/model/drives/catalogue/index.ts';
import { POLICIES } from '../../../src/model/policies/index.ts';
import { openSource } from '../../../src/trace/open-source.ts';
import { writeTrace } from '../../../src/trace/write-trace.ts';
import { refusal, scratchFile } from '../../scratch-files.ts';

const WORD = 2 ** 32;
const SECTORS = 24e12 / 512;
const server = { duration: '10 s', channels: { rate: '1200 MB/s', maxOutstanding: 1 }, disks: { model: 'exos-x24' } };

/** The requests of a run, in the order in which they reached the media. */
async function accessed(scenario) {
  const simulation = await createSimulation({ ...server, ...scenario });
  const requests = [];
  simulation.events$.subscribe(({ event }) => event.type === 'ACCESS' && requests.push(event.request));
  simulation.run();
  return requests;
}

describe('block addresses past 2³²', () => {
  it.each(['exos-x24', 'intel-s4500'] as const)('lie on the right cylinder of %s', (name) => {
    const drive = catalogueDrive(name);
    const random = randomStream(1, name);
    for (let trial = 0; trial < 2000; trial++) {
      const cylinder = 1 + below(random, drive.cylinders - 1);
      const first = drive.sectorAt(cylinder);
      expect([drive.cylinderOf(first - 1), drive.cylinderOf(first)]).toEqual([cylinder - 1, cylinder]);
    }
    expect(drive.sectorAt(drive.cylinders - 1)).toBeGreaterThan(WORD);
  });

  it('follow one another under the head: the next sector needs no wait, and the same one a turn', () => {
    const clock = { nowNs: 0 };
    const mechanics = catalogueDrive('exos-x24').createMechanics(clock, () => 0, 0);
    const waitNs = (sector) => {
      mechanics.begin({ sector, bytes: 512, isWrite: false });
      clock.nowNs += mechanics.seekNs + mechanics.rotationNs + mechanics.mediaNs;
      return mechanics.rotationNs;
    };
    for (const sector of [WORD - 1, 10 * WORD + 1, SECTORS - 2]) {
      waitNs(sector);
      expect(waitNs(sector + 1)).toBeLessThan(5);
      expect(waitNs(sector + 1)).toBeGreaterThan(8.32e6);
    }
  });

  it('are drawn evenly by background work, odd ones too', async () => {
    const sectors = (await accessed({ background: [{ every: '20 ms', size: '512 B' }] })).map(({ sector }) => sector);
    const share = (test) => sectors.filter(test).length / sectors.length;
    expect(share(Number.isInteger)).toBe(1);
    expect(Math.abs(share((sector) => sector % 2 === 1) - 0.5)).toBeLessThan(0.08);
    expect(Math.abs(share((sector) => sector > SECTORS / 2) - 0.5)).toBeLessThan(0.08);
  });

  it("hold a movie's blocks one after another", async () => {
    const streams = [{ count: 20, rate: '1 Mbit/s', buffer: '512 KiB' }];
    const requests = await accessed({
      streams,
      layout: { blockSize: '128 KiB' },
      disks: { model: 'exos-x24', cache: false },
    });
    const starts = new Map();
    for (const { client, sector, block } of requests) {
      if (!starts.has(client)) starts.set(client, sector - 256 * block);
      expect(sector).toBe(starts.get(client) + 256 * block);
    }
    expect(requests.length).toBeGreaterThan(150);
    expect(Math.max(...starts.values())).toBeGreaterThan(8 * WORD);
  });

  // Cut to 32 bits, these would come in the opposite order.
  const rising = [1, 2, 3, 4, 9].map((words) => words * WORD + (10 - words) * 10_000_001);
  const requests = [3, 0, 4, 2, 1].map((at) => ({ at: '1 ns', sector: rising[at] }));
  const lead = { sector: 0 };

  it.each(Object.keys(POLICIES))('reach the media unchanged under %s', async (policy) => {
    const timed = [lead, ...requests].map((request) => ({ ...request, deadline: '5 s' }));
    const sectors = (await accessed({ scheduler: { policy }, requests: timed })).map(({ sector }) => sector);
    expect(policy === 'cscan' ? sectors : sectors.toSorted((a, b) => a - b)).toEqual([0, ...rising]);
  });

  it('survive an event trace', async () => {
    const read = async (path) => {
      const sectors = [];
      const source = await openSource(path, {}, () => {});
      await source.read({}, (record) => record.kind === 'request' && sectors.push(record.sector));
      return { source, sectors };
    };
    const { source } = await read(scratchFile(JSON.stringify({ ...server, requests }), 'server.json'));
    const path = scratchFile('', 'run.jsonl');
    await writeTrace(path, 'jsonl', [], (sink) => source.read({}, sink));
    expect((await read(path)).sectors).toEqual(requests.map(({ sector }) => sector));
  });

  it('are replayed from a block trace as they are written', async () => {
    // SPC: device, sector, bytes, operation, seconds.
    const trace = scratchFile(rising.map((sector, at) => `0,${sector},4096,r,${at}.0\n`).join(''), 'large.spc');
    expect((await accessed({ background: [{ trace }] })).map(({ sector }) => sector)).toEqual(rising);
  });

  it('end where the drive ends', async () => {
    const { sectors } = catalogueDrive('exos-x24');
    expect(await accessed({ requests: [{ sector: sectors - 8 }] })).toMatchObject([{ sector: sectors - 8 }]);
    expect(await refusal(accessed({ requests: [{ sector: sectors - 7 }] }))).toContain('runs past the last');
  });
});
