import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/common/errors.ts';
import { prepare, readDraft } from '../../../src/experiments/trials/recipe.ts';
import { readDriveFile } from '../../../src/formats/disksim/drive-file.ts';
import { simulate } from '../../../src/index.ts';
import { nodeFiles } from '../../../src/node/files.ts';
import { describeDriveFile } from '../../../src/ui/report/drive.ts';
import { refusal, scratchFile, scratchFolder } from '../../scratch-files.ts';
import { READING_AHEAD, toyFile, toyModel, toyText, type Toy } from './toy-file.ts';

const FILES = {
  'toy.parv': [
    'disksim_bus BUS1 { Read block transfer time = 0.75, Write block transfer time = 0.25 }',
    'disksim_bus SPARE { Read block transfer time = 9.0 }',
    'source toy.diskspecs # the drive',
    'instantiate [ bus1 ] as BUS1',
    'instantiate [ disk0 .. disk7 ] as TOY',
    'topology disksim_iodriver driver0 [ disksim_bus bus1 [ disksim_disk disk0 [] ] ]',
    '',
  ].join('\n'),
  'toy.diskspecs': toyText({ disk: { ...READING_AHEAD, Model: 'source toy.model', 'Preseeking level': 2 } }),
  'toy.model': toyModel({
    mechanics: { 'Seek type': 'extracted', 'Constant seek time': undefined, 'Full seek curve': 'toy.seek' },
    zones: [{ slips: '[ 7, 20 ]', 'Offset of first block': '0.500000' }],
  }),
  'toy.seek': 'Seek distances measured: 3\n1,\t2.5\n11,\t2.0\n21,\t4.0\n',
};

/** The path of the .parv in a folder of the files. */
function saved(change = (text: string, _name: string): string | Uint8Array => text, rename = (name: string) => name) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, rename(name)), change(text, name));
  return join(folder, rename('toy.parv'));
}

const seeksMs = async (path: string, distances: number[]) => {
  const { seekNs } = (await readDriveFile(nodeFiles, path)).motion;
  return distances.map((distance) => Number((seekNs[distance] / 1e6).toFixed(4)));
};

describe('seek curves', () => {
  const hpl = { 'HPL seek equation values': '[25, 2, 0.5, 4, 0.02, -1]' };
  const three = { 'Single cylinder seek time': 2, 'Average seek time': 9, 'Full strobe seek time': 18 };

  it('joins measured points, rising or not, and continues the last line', async () => {
    expect(await seeksMs(saved(), [0, 1, 6, 16, 21, 41])).toEqual([0, 2.5, 2.25, 3, 4, 8]);
  });

  it.each([
    ['hpl', hpl, [1, 16, 25, 50], [2.5, 4, 4.5, 5]],
    ['hpl', { 'HPL seek equation values': '[25, 2, 0.5, 4, 0.02, 1.5]' }, [1, 4], [1.5, 3]],
    ['hplplus10', { ...hpl, 'First ten seek times': '[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]' }, [1, 10, 16], [1, 10, 4]],
    ['linear', three, [1, 33, 66, 99], [2, 8.9278, 13.4772, 18]],
    ['constant', {}, [0, 1, 99], [0, 3, 3]],
  ])('%s', async (type, keys, distances, expected) => {
    expect(await seeksMs(toyFile({ mechanics: { 'Seek type': type, ...keys } }), distances)).toEqual(expected);
  });

  it('a curve gives its three times back', async () => {
    const toy = { model: { 'Number of cylinders': 5000 }, mechanics: { 'Seek type': 'curve', ...three } };
    const { seek } = (await describeDriveFile(toyFile(toy))).document as any;
    expect([seek.trackToTrackMs, seek.meanMs, seek.fullMs]).toEqual([2, expect.closeTo(9, 1), expect.closeTo(18, 1)]);
  });
});

it('takes a head switch from the skew only where the stated one is under half of it, and says so', async () => {
  const headSwitch = async (stated: number, skew: number) => {
    const toy = { mechanics: { 'Head switch time': stated }, zones: [{ 'Skew for track switch': skew }] };
    const { motion, unmodelled } = await readDriveFile(nodeFiles, toyFile(toy));
    return [motion.headSwitchNs / 1e6, unmodelled.some(({ parameter }) => parameter === 'Head switch time')];
  };
  expect([await headSwitch(1, 2), await headSwitch(0.9, 2), await headSwitch(0.1, 5)]).toEqual([
    [1, false],
    [2, true],
    [3, true],
  ]);
});

it("takes the slower of the drive's and its bus's time for a block", async () => {
  expect((await readDriveFile(nodeFiles, saved())).buffer.transfer).toMatchObject({
    readSectorNs: 750e3,
    writeSectorNs: 500e3,
  });
});

it('opens every file through the readers that a sweep watches', async () => {
  const scenario = { duration: '1 s', disks: { model: saved() }, background: [{ every: '100 ms' }] };
  const { recipe } = await prepare(await readDraft(scenario));
  const opened = Object.keys(recipe.files).map((path) => path.replace(/.*\//, ''));
  expect(opened).toEqual(Object.keys(FILES));
});

it('describes a drive whatever its name, lists what is not modelled, and leaves other files alone', async () => {
  const { document, text } = await describeDriveFile(scratchFile(toyText({ disk: { 'Preseeking level': 2 } })));
  expect(document).toMatchObject({
    kind: 'drive',
    blocks: 2000,
    notModelled: [{ parameter: 'Preseeking level', value: '2' }],
  });
  expect(text).toMatch(/not modelled:\n +Preseeking level +2 /);
  expect(await describeDriveFile(scratchFile('source destination\n1 2\n'))).toBeUndefined();
});

it.each<[string, Parameters<typeof saved>[0], Parameters<typeof saved>[1]?]>([
  ['CRLF and a byte-order mark', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['capitals', (text) => text.toUpperCase()],
  ['file names in capitals', undefined, (name) => name.toUpperCase()],
  ['gzip', (text) => gzipSync(text), (name) => `${name}.gz`],
  ['a title and blank lines', (text) => `My drive, as measured\n\n${text.replaceAll('\n', '\n\n')}`],
  ['decimal commas', (text) => text.replace(/(\d)\.(\d)/g, '$1,$2')],
  ['semicolons', (text) => text.replaceAll(',', ';')],
  ['no commas at the ends of lines', (text) => text.replaceAll(',\n', '\n')],
])('files saved with %s read as the clean ones', async (_, change, rename) => {
  const essence = async (path: string) => {
    const { format, motion, buffer } = await readDriveFile(nodeFiles, path);
    return { format, motion, buffer };
  };
  expect(await essence(saved(change, rename))).toEqual(await essence(saved()));
});

describe('a mistake is refused with its file and line', () => {
  it.each([
    [
      'toy.model',
      'Blocks per track = 10',
      'Blocks per track = ten',
      /toy.model, line 9: "Blocks per track" must be a whole number/,
    ],
    [
      'toy.model',
      'Blocks per track',
      'Block per track',
      /line 9: unknown parameter "Block per track". Did you mean "Blocks per track"/,
    ],
    ['toy.model', '[ 7, 20 ]', '[ 7, 2000 ]', /line 12: each of the zone's "slips" must be .* to 1,999/],
    ['toy.model', 'slips = [ 7, 20 ]', 'defects = [ 7 ]', /line 12: "defects" must hold pairs/],
    ['toy.model', 'slips = [ 7, 20 ]', 'Empty space at zone front = 2000', /line 6: .* no room for a block/],
    ['toy.model', 'dm_layout_g1 ', 'dm_layout_g4 ', /line 4: expected a dm_layout_g1 block, not "dm_layout_g4"/],
    ['toy.model', /\}$/, '', /toy.model, line 1: the file ends before the \}/],
    ['toy.model', 'toy.seek', 'gone.seek', /toy.model, line \d+: cannot include .*gone.seek: there is no such file/],
    [
      'toy.model',
      /^/,
      'source toy.parv\n',
      /toy.model, line 1: .* circle \(toy.parv → toy.diskspecs → toy.model → toy.parv\)/,
    ],
    [
      'toy.diskspecs',
      'Preseeking level',
      'Preseeking',
      /toy.diskspecs, line \d+: .* no parameter "Preseeking". The nearest is "Preseeking level"/,
    ],
    ['toy.diskspecs', 'Preseeking level', 'segment size (in blks)', /is given on line 3 already/],
    ['toy.diskspecs', '= 16', '= ', /line 3: "Segment size \(in blks\)" has no value/],
    ['toy.diskspecs', '= 16', `= ${'['.repeat(1e5)}`, /line 3: .* nest deeper than the limit of 32/],
    ['toy.parv', 'source toy.diskspecs', 'source toy.diskspecs source toy.diskspecs', /"TOY" is a second drive/],
    ['toy.parv', 'source toy.diskspecs', 'source toy.model '.repeat(100), /line 3: .* limit of 64 files/],
    [
      'toy.parv',
      'source toy.diskspecs',
      'source toy.model',
      /no disksim_disk block. This is a drive's mechanical model/,
    ],
    ['toy.seek', '21,\t4.0\n', '', /toy.seek, line 1: 3 distances are announced, but 2 follow/],
    ['toy.seek', '2.0', '2.0 ms later', /toy.seek, line 3: expected a distance/],
    ['toy.seek', '4.0', '0.5', /toy.model, line \d+: the seek curve gives -0.100 ms for 25 cylinders/],
  ])('%s with %s changed', async (file, from, to, message) => {
    const path = saved((text, name) => (name === file ? text.replace(from, to) : text));
    expect(await refusal(readDriveFile(nodeFiles, path))).toMatch(message);
  });
});

it('a damaged file either runs or is refused as bad input', async () => {
  const toy: Toy = {
    disk: { ...READING_AHEAD, 'Fast write level': 1, 'High (read) water mark': 0.5 },
    layout: { 'Sparing scheme used': 2 },
    zones: [
      { 'Last cylinder number': 49, 'Number of spares': 1, slips: '[3, 19, 40]', defects: '[5, 999]' },
      { 'First cylinder number': 60 },
    ],
  };
  const tokens = toyText(toy).split(/(\s+|,)/);
  const numbers = tokens.flatMap((token, index) => (/^[\d.]+$/.test(token) ? [index] : []));
  const edit = fc.oneof(
    fc.tuple(
      fc.nat(tokens.length - 1),
      fc.constantFrom('', '{', '}', '[', ']', '=', '#', '"', 'source', 'topology', '\0', 'é'),
    ),
    {
      weight: 4,
      arbitrary: fc.tuple(
        fc.constantFrom(...numbers),
        fc.constantFrom('0', '1', '2', '3', '4', '6', '8', '10', '19', '-1', '0.5', '1e99'),
      ),
    },
  );
  const outcomes = { ran: 0, refused: 0 };
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
      const model = scratchFile(
        edits.reduce((all, [at, text]) => all.with(at, text), tokens).join(''),
        'toy.diskspecs',
      );
      try {
        await simulate({ duration: '1 s', disks: { model }, background: [{ every: '50 ms', writes: 0.5 }] });
        outcomes.ran++;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        outcomes.refused++;
      }
    }),
    { seed: 1, numRuns: 300 },
  );
  expect(Math.min(outcomes.ran, outcomes.refused)).toBeGreaterThan(50);
});
