import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { validateDrive } from '../../../src/experiments/validation.ts';
import { readDriveFile } from '../../../src/formats/disksim/drive-file.ts';
import { simulate } from '../../../src/index.ts';
import { nodeFiles } from '../../../src/node/files.ts';
import { refusal, scratchFile, scratchFolder } from '../../scratch-files.ts';
import { hasShared, sharedPath } from '../../shared-data.ts';
import { spindle } from '../../ui/cli/spindle.ts';
import { CACHING, toyFile } from './toy-file.ts';

const fileOf = (drive: string, ending: string): string => sharedPath(`data/drives/${drive}/${drive}.${ending}`);

describe.skipIf(!hasShared)('the measured drives', () => {
  // The measured mean, and the demerit that DiskSim 4.0 reports.
  it.each([
    ['hp_c2247a', 15.298, 0.09, 0.1],
    ['hp_c3323a', 15.765, 0.306, 0.1],
    ['atlas_III', 6.263, 0.378, 0],
    ['barracuda', 6.627, 0.348, 0],
    ['cheetah9LP', 4.273, 0.107, 0],
  ])(
    '%s has a mean within a twenty-fifth of %d ms, and a demerit below %d + %d ms',
    async (drive, meanMs, demeritMs, marginMs) => {
      const { validation } = await validateDrive(fileOf(drive, 'parv'), fileOf(drive, 'trace'));
      expect(validation.measuredMeanMs).toBeCloseTo(meanMs, 2);
      expect(Math.abs(validation.simulatedMeanMs / meanMs - 1)).toBeLessThan(0.04);
      expect(validation.demeritMs).toBeLessThan(demeritMs + marginMs);
    },
  );

  it('the zones of the HP drives add up to their block counts', async () => {
    const blocks = async (drive: string) => (await readDriveFile(nodeFiles, fileOf(drive, 'parv'))).layout.sectors;
    expect([await blocks('hp_c2247a'), await blocks('hp_c3323a')]).toEqual([2_054_864, 2_056_008]);
  });

  it('random reads on hp_c2247a queue as in DiskSim, whose mean is 46.62 ms', async () => {
    const timing = Object.fromEntries(
      ['arbitration', 'selection', 'reselection', 'command', 'status', 'message'].map((phase) => [phase, '0 s']),
    );
    const { bestEffort } = await simulate({
      duration: '30 min',
      channels: { rate: '10 MB/s', hostLatency: '0 s', timing },
      disks: { model: fileOf('hp_c2247a', 'diskspecs') },
      scheduler: { policy: 'fcfs' },
      background: [{ every: '26 ms', size: '4 KiB' }],
    });
    expect(Math.abs(bestEffort.responseMs.mean / 46.62 - 1)).toBeLessThan(0.05);
  });
});

describe('spindle validate', () => {
  // With write-back these take their bus time alone: 1, 2 and 3 ms, against 5, 1 and 2 ms measured.
  const rows = 'W Hit 0 2 5000 90000\nW Hit 100 4 1000 90000\nW Hit 200 6 2000 90000\n';
  const drive = () => toyFile({ disk: { ...CACHING, 'Fast write level': 1 } });

  it('compares the distributions rank by rank, and draws them', () => {
    const plot = join(scratchFolder(), 'both.svg');
    const { status, json } = spindle(['validate', drive(), scratchFile(rows), '--json', '--plot', plot]);
    expect([status, json]).toMatchObject([
      0,
      { version: 1, requests: 3, measuredMeanMs: 8 / 3, simulatedMeanMs: 2, demeritMs: Math.sqrt(4 / 3) },
    ]);
    expect(readFileSync(plot, 'utf8')).toMatch(/^<svg.*measured, mean 2.667 ms.*simulated, mean 2.000 ms/s);
  });

  it('prints a table and a chart, and warns of a drive with no time for its bus', () => {
    const { stdout, stderr } = spindle([
      'validate',
      toyFile({ disk: { 'Bulk sector transfer time': 0 } }),
      scratchFile(rows),
    ]);
    expect(stdout).toMatch(/All +3 +2.667 ms.*\n 50% \| +o +\+ +2.00 /s);
    expect(stderr).toMatch(/--bus-rate/);
  });

  it('refuses a trace of a larger drive, by line', async () => {
    expect(await refusal(validateDrive(drive(), scratchFile(`${rows}R Hit 1999 2 1000 0\n`)))).toMatch(
      /line 4: .* past the drive's 2,000 blocks/,
    );
  });
});
