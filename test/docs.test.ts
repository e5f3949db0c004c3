import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scenarioJsonSchema } from '../src/config/json-schema.ts';
import { simulate } from '../src/index.ts';
import { scratchFile, scratchFolder } from './scratch-files.ts';
import { program, root, spindle } from './ui/cli/spindle.ts';

const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(root, page), 'utf8');
const blocks = (page, language) =>
  [...textOf(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);
const allBlocks = (language) =>
  pages.flatMap((page) => blocks(page, language).map((code, index) => [page, index + 1, code] as const));

/** A project with the packed package installed. Its dependencies, and only those, are linked from this checkout. */
function projectWithPackage() {
  const folder = scratchFolder();
  const installed = join(folder, 'node_modules/spindle-sim');
  mkdirSync(installed, { recursive: true });
  const [{ filename }] = JSON.parse(
    execFileSync('npm', ['pack', '--json', '--ignore-scripts', '--pack-destination', folder], {
      cwd: root,
      encoding: 'utf8',
    }),
  );
  execFileSync('tar', ['-xzf', join(folder, filename), '-C', installed, '--strip-components=1']);
  for (const name of [...Object.keys(JSON.parse(textOf('package.json')).dependencies), '@types/node', 'vitest']) {
    mkdirSync(dirname(join(folder, 'node_modules', name)), { recursive: true });
    symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name));
  }
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  return folder;
}

it('the TypeScript examples compile against the packed package and run, and so does its program', () => {
  const folder = projectWithPackage();
  const run = (...args) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
    expect({ args, status, output: status === 0 ? '' : stdout + stderr }).toEqual({ args, status: 0, output: '' });
  };
  const names = allBlocks('ts').map(([page, index, code]) => {
    const name = `${page.replace(/\W/g, '-')}-${index}`;
    writeFileSync(join(folder, `${name}.ts`), code);
    return name;
  });
  expect(names.length).toBeGreaterThan(2);
  const wrong =
    "import { defineScenario } from 'spindle-sim';\n// @ts-expect-error\ndefineScenario({ scheduler: { policy: 3 } });";
  writeFileSync(join(folder, 'wrong.ts'), wrong);
  writeFileSync(
    join(folder, 'example.test.ts'),
    allBlocks('ts test')
      .map(([, , code]) => code)
      .join(''),
  );
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2023', '--types', 'node', '--skipLibCheck'];
  run(
    join(root, 'node_modules/typescript/bin/tsc'),
    ...flags,
    'wrong.ts',
    'example.test.ts',
    ...names.map((name) => `${name}.ts`),
  );
  const installed = 'node_modules/spindle-sim/dist/src/cli/main.js';
  for (const name of names) {
    const isScenario = readFileSync(join(folder, `${name}.ts`), 'utf8').includes('export default');
    run(...(isScenario ? [installed, 'run', `${name}.ts`] : [`${name}.js`]));
  }
  run(installed, 'run', 'admission-control');
  run(join(root, 'node_modules/vitest/vitest.mjs'), 'run', 'example.test.js');
});

it.each(allBlocks('yaml'))('%s: scenario %d runs', async (_, __, code) => {
  const { events, expectations } = await simulate(scratchFile(code, 'server.yaml'));
  expect([events > 0, expectations.filter(({ met }) => !met)]).toEqual([true, []]);
});

const commandsOf = (page) =>
  blocks(page, 'sh').flatMap((code) => code.split('\n').filter((line) => line.startsWith('npx spindle ')));

// A page's commands run in order in one folder. One that opens the inspector and waits is left to its own tests.
it.each(pages.filter((page) => commandsOf(page).length > 0))('%s: the commands exit as it says', (page) => {
  const cwd = scratchFolder();
  for (const command of commandsOf(page).filter((line) => !/ inspect (?!.*--out)|--stately/.test(line))) {
    const line = command.replace('npx spindle', `"${process.execPath}" "${program}"`);
    const { status, stderr } = spawnSync(line, { cwd, shell: true, encoding: 'utf8', maxBuffer: 1 << 28 });
    expect(status, `${command}\n${stderr}`).toBe(command.includes('exits 1') ? 1 : 0);
  }
});

it("the README's table is what the demo prints", () => {
  expect(spindle(['demo']).stdout).toContain(blocks('README.md', 'text')[0]);
});

it('the manual names every key', () => {
  const keysOf = (node): string[] =>
    typeof node === 'object' && node !== null
      ? [...Object.keys(node.properties ?? {}), ...Object.values(node).flatMap(keysOf)]
      : [];
  const keys = [...new Set(keysOf(scenarioJsonSchema()))];
  expect(keys).toEqual(expect.arrayContaining(['dataOverhead', 'bufferBlocks', 'rpm']));
  const manual = pages.map(textOf).join('');
  const isNamed = (key) =>
    [`\`${key}\``, `\`${key}: `, `{ ${key}: `, `, ${key}: `].some((form) => manual.includes(form));
  expect(keys.filter((key) => !isNamed(key))).toEqual([]);
});

describe.each(pages)('%s', (page) => {
  it('links to files and headings that exist', () => {
    const anchor = (heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w\s-]/g, '')
        .trim()
        .replace(/\s/g, '-');
    const broken = [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, heading]) => {
      const target = file ? join(dirname(page), file) : page;
      if (!existsSync(join(root, target))) return true;
      return heading && ![...textOf(target).matchAll(/^#+ (.*)/gm)].some(([, title]) => anchor(title) === heading);
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});
