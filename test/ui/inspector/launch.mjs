// Starts the built inspector and a real browser, for the tests and the benchmark.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';

const program = fileURLToPath(new URL('../../../dist/src/cli/main.js', import.meta.url));

export const chromiumPath =
  process.env.SPINDLE_CHROMIUM ||
  ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));

export const NO_CHROMIUM = 'needs Chromium: install it (apt-get install chromium), or set SPINDLE_CHROMIUM to its path';

export const launchChromium = () =>
  chromium.launch({
    executablePath: chromiumPath,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ],
  });

/** Runs `spindle inspect` until it has printed its address. The caller kills `child`. */
export async function startInspector(...args) {
  const child = spawn(process.execPath, [program, 'inspect', '--no-open', ...args]);
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  const url = await new Promise((resolve, reject) => {
    createInterface({ input: child.stdout }).once('line', resolve);
    child.once('close', (status) => reject(new Error(`spindle inspect ended with status ${status}: ${stderr}`)));
  });
  return { url, child };
}
