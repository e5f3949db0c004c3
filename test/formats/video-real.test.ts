import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { readVideoTrace, type VideoFormat } from '../../src/formats/video.ts';
import { nodeFiles } from '../../src/node/files.ts';
import { refusal } from '../scratch-files.ts';
import { hasShared, sharedPath } from '../shared-data.ts';

interface Totals {
  kind: 'video' | 'block';
  format: VideoFormat;
  frames: number;
  bytes: number;
  fps: number;
}

function totalsOf(kind: Totals['kind']): [string, Totals][] {
  const totals: Record<string, Totals> = JSON.parse(readFileSync(sharedPath('data/totals.json'), 'utf8'));
  const chosen = Object.entries(totals).filter(([, entry]) => entry.kind === kind);
  expect(chosen).not.toHaveLength(0);
  return chosen;
}

it.skipIf(!hasShared)('reads every real video trace to its known totals, detected or named', async () => {
  for (const [file, { format, frames, bytes, fps }] of totalsOf('video')) {
    for (const options of [{}, { format }]) {
      const { frameBytes, ...trace } = await readVideoTrace(nodeFiles, sharedPath(`data/${file}`), options);
      expect({ ...trace, frames: frameBytes.length }, file).toEqual({ format, frames, bytes, fps });
    }
  }
});

it.skipIf(!hasShared)('refuses every real block trace', async () => {
  for (const [file] of totalsOf('block')) {
    expect(await refusal(readVideoTrace(nodeFiles, sharedPath(`data/${file}`))), file).toContain('not a video trace');
  }
});
