import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';
import { expect, it } from 'vitest';
import { simulate } from '../../src/index.ts';
import { toyFile } from '../model/drives/toy-file.ts';
import { scratchFile } from '../scratch-files.ts';
import { root } from '../ui/cli/spindle.ts';
import { withBrowser } from '../ui/inspector/browser.ts';

const open = withBrowser();

it("YAML scenarios give the same results in a browser's worker as in Node", async () => {
  const lib = { entry: `${root}test/runtime/in-worker.ts`, formats: ['es' as const] };
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'error',
    // Minified, since a data URL may be at most 2 MiB long.
    build: { write: false, lib, rollupOptions: { output: { codeSplitting: false, minify: true } } },
  });
  const page = await open(pathToFileURL(scratchFile('<p>worker</p>', 'index.html')).href, 'p');
  const inWorker = async (path: string, others: string[]) => {
    const texts = Object.fromEntries([path, ...others].map((file) => [file, readFileSync(file, 'utf8')]));
    const reply = await page.evaluate(
      ([code, job]) =>
        new Promise<string>((resolve, reject) => {
          const worker = new Worker(`data:text/javascript,${encodeURIComponent(code)}`, { type: 'module' });
          worker.onmessage = ({ data }) => resolve(data);
          worker.onerror = ({ message }) => reject(new Error(message));
          worker.postMessage(job);
        }),
      [output[0].code, { path, texts }],
    );
    return JSON.parse(reply);
  };

  const drive = toyFile();
  const own = join(dirname(drive), 'server.yaml');
  writeFileSync(
    own,
    `duration: 2 s\ndisks: { count: 2, others: [{ disks: [1], model: '${drive}' }] }\nbackground: [{ every: 20 ms, size: 4 KiB }]`,
  );
  const shipped = (name: string): string => `${root}scenarios/${name}`;
  for (const [path, ...others] of [
    [own, drive],
    [shipped('basics/block-trace.yaml'), shipped('basics/office.csv')],
    [shipped('basics/read-tokens.yaml')],
    [shipped('clockwise/lst-miss.yaml')],
    [shipped('cmfs/cmfs-startup.yaml')],
    [shipped('rt-opt/lazy-or-greedy.yaml'), shipped('rt-opt/three-blocks.json')],
  ]) {
    expect(await inWorker(path, others)).toEqual(JSON.parse(JSON.stringify(await simulate(path))));
  }
});
