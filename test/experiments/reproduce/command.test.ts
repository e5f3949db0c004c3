import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { PAPERS } from '../../../src/experiments/reproduce/papers.ts';
import { scratchFolder } from '../../scratch-files.ts';
import { hasShared, sharedPath } from '../../shared-data.ts';
import { spindle } from '../../ui/cli/spindle.ts';

it('writes a report that needs nothing but its own folder, and prints each claim', () => {
  const out = scratchFolder();
  const { status, json } = spindle(['reproduce', 'CMFS', '--seeds', '1', '--jobs', '1', '--out', out, '--json']);
  expect([status, json.version, json.claims.length]).toEqual([0, 1, 11]);
  for (const claim of json.claims) {
    expect(claim).toMatchObject({ paper: expect.any(String), ours: expect.any(String) });
    expect([claim.commands.length > 0, 'cause' in claim]).toEqual([true, claim.verdict !== 'reproduced']);
  }
  const links = [...readFileSync(join(out, 'report.html'), 'utf8').matchAll(/(?:href|src)="([^"#]+)"/g)].map(
    ([, path]) => path,
  );
  expect([links.length > 10, links.filter((path) => !existsSync(join(out, path)))]).toEqual([true, []]);
});

it.skipIf(!hasShared).each(['chen-thapar', 'reddy-wyllie', 'clockwise', 'rt-opt', 'cmfs'])(
  '%s has every claim of its note',
  (name) => {
    const ids = [...readFileSync(sharedPath(`notes/${name}.md`), 'utf8').matchAll(/^\| ([a-z-]+-\d+) \|/gm)].map(
      ([, id]) => id,
    );
    expect(PAPERS[name].claims.map(({ id }) => id)).toEqual(ids);
  },
);

it.each([
  [['chen'], 'Did you mean "chen-thapar"?'],
  [['cmfs', '--traces', 'a.dat'], 'play no movies'],
  [['rt-opt', '--traces', 'absent.dat'], 'absent.dat'],
])('%j is refused before anything runs', (words, message) => {
  const out = join(scratchFolder(), 'out');
  const { status, stderr } = spindle(['reproduce', ...words, '--out', out]);
  expect([status, stderr, existsSync(out)]).toEqual([2, expect.stringContaining(message), false]);
});

it("the commands of RT-OPT's example need no checkout", () => {
  const { commands } = PAPERS['rt-opt'].claims.find(({ id }) => id === 'rt-opt-2');
  const statuses = commands.map((command) => spindle(command.split(' '), scratchFolder()).status);
  expect(statuses).toEqual([0, 1]);
});

it('does not write over another report', () => {
  const out = scratchFolder();
  writeFileSync(join(out, 'report.html'), 'mine');
  expect([spindle(['reproduce', 'cmfs', '--out', out]).status, readFileSync(join(out, 'report.html'), 'utf8')]).toEqual(
    [2, 'mine'],
  );
});
