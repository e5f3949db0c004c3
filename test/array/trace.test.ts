import { describe, expect, it, test } from 'vitest';
import { explain, lastToEnd } from '../../src/trace/why.ts';
import { verdict } from '../../src/trace/why-text.ts';
import { fileOf, scenarioFile, simulated, textOf, traceOf } from '../trace/records.ts';
import { served, soon, withBrowser } from '../ui/inspector/browser.ts';
import { arrayOf, replaying, smallDrive } from './servers.ts';

const DRIVE = smallDrive('200 MB');

const busy = arrayOf({ level: 'raid6', replaced: [1], chunk: '64 KiB' }, 5, DRIVE, {
  duration: '1500 ms',
  cache: { size: '1 MiB' },
  streams: [{ count: 6 }, { count: 3, records: true, segment: '500 ms' }],
  timeline: [{ at: '700 ms', do: 'fail-disk', channel: 3 }],
});

/** Two writes to the first row of RAID 5 on four disks. Its parity is on disk 3, and its first chunk on disk 0. */
const twoWrites = () =>
  arrayOf({ level: 'raid5' }, 4, DRIVE, {
    duration: '1 s',
    background: [replaying([0, 1].map((ms) => [ms, 0, 4096, true] as const))],
  });

describe("an array's trace", () => {
  it('is the same on both engines, and reads back whole from a file', async () => {
    const text = await textOf(await simulated(busy));
    expect(await textOf(await simulated(busy, { engine: 'xstate' }))).toBe(text);
    const trace = await traceOf(fileOf(text));
    const { facts } = trace.snapshot(trace.actors.get('array'), trace.events.length);
    expect(facts).toMatchObject({ phase: 'rebuilding', members: [0, 1, 2, null, 4] });
  });

  it('lets `why` name parity, reconstruction and rebuild traffic', async () => {
    const trace = await traceOf(await simulated(busy));
    const words = [...trace.operations.values()].map((each) => verdict(explain(trace, each))).join(' ');
    for (const purpose of ['parity', 'reconstruction', 'rebuild'])
      expect(words).toMatch(new RegExp(`Among them were [^.]*\\d for ${purpose}`));
  });

  it('lets `why` say that a write waited for the one before it', async () => {
    const trace = await traceOf(await simulated(twoWrites()));
    const [first, second] = [...trace.logical.values()];
    const explanation = explain(trace, lastToEnd(second.operations));
    expect(explanation.parent.heldNs).toBe(first.doneNs - second.issuedNs);
    expect(verdict(explanation)).toContain("waited in the array's stripe cache");
  });

  it("lets `why` name a disk's fault", async () => {
    const timeline = [{ at: '0 s', do: 'slow-disk', channel: 0, factor: 3 }];
    const trace = await traceOf(await simulated({ ...twoWrites(), timeline }));
    const onDisk = (channel: number) =>
      explain(
        trace,
        [...trace.operations.values()].findLast((each) => each.channel === channel),
      );
    expect(verdict(onDisk(0))).toContain('Its disk had a fault: 3× slower.');
    expect(onDisk(3).faults).toBeUndefined();
  });
});

describe('in a browser', () => {
  const open = withBrowser();

  test("the array view shows the stripe of a request, with each member's operations", async () => {
    const { url } = await served(scenarioFile(twoWrites()));
    const page = await open(`${url}#view=array&request=2`, '.array table');
    await soon(() => page.locator('.chunk').allTextContents()).toEqual(['chunk 0', 'chunk 1', 'chunk 2', 'parity P']);
    expect(await page.locator('.member').nth(3).locator('td:last-child small').allTextContents()).toEqual([
      'write, parity',
    ]);
  });

  test('the array view shows a missing member and the front of the rebuild', async () => {
    const { url } = await served(scenarioFile(busy));
    const page = await open(`${url}#view=array&time=1000000000`, '.array .front');
    await soon(() => page.locator('.health').allTextContents()).toEqual([
      'whole',
      expect.stringMatching(/^rebuilt to [\d.]+ [kM]B$/),
      'whole',
      'missing',
      'whole',
    ]);
  });
});
