import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readBlockTrace, readMeasuredTrace } from '../../src/formats/block.ts';
import { nodeFiles } from '../../src/node/files.ts';
import { describeBlockTrace } from '../../src/ui/report/block-trace.ts';
import { hasShared, sharedPath } from '../shared-data.ts';

const totals: [string, any][] = hasShared
  ? Object.entries(JSON.parse(readFileSync(sharedPath('data/totals.json'), 'utf8')))
  : [];

describe.skipIf(!hasShared)('real block traces', () => {
  it.each(totals.filter(([, { kind }]) => kind === 'block'))('%s has its published totals', async (name, expected) => {
    expect(describeBlockTrace(await readBlockTrace(nodeFiles, sharedPath(`data/${name}`))).document).toMatchObject(
      expected,
    );
  });

  it('a measured trace gives each row with its time and gap', async () => {
    const requests = await readMeasuredTrace(nodeFiles, sharedPath('data/drives/hp_c2247a/hp_c2247a.trace'));
    expect(requests).toHaveLength(9999);
    expect(requests[0]).toEqual({
      isWrite: false,
      sector: 564_347,
      bytes: 1024,
      measuredNs: 14_095_370,
      gapNs: 13_876_270,
      line: 1,
    });
  });
});
