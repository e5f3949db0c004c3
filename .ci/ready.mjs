// Installs and builds whatever is missing or stale. Plain JavaScript, because it runs before there is a compiler.
//   --rebuild      build even if dist/ is current
//   --prepare      npm's `prepare` script: npm may be installing already, so install only if there is no compiler
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const read = (path) => (existsSync(path) ? readFileSync(path, 'utf8') : '');

function run(message, command) {
  console.error(message);
  // Standard output is left to the job that follows.
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  const installed = JSON.parse(read('node_modules/.package-lock.json') || '{"packages":{}}').packages;
  return Object.entries(JSON.parse(read('package-lock.json')).packages).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

function sourceDigest() {
  const sources = ['src', 'machines'].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.\w+$/.test(name))
      .map((name) => `${folder}/${name}`),
  );
  const hash = createHash('sha256');
  for (const path of ['tsconfig.json', 'package-lock.json', ...sources.sort()]) hash.update(path).update(read(path));
  return hash.digest('hex');
}

if (!(process.argv.includes('--prepare') ? existsSync('node_modules/typescript') : isInstalled())) {
  run('Installing packages…', 'npm ci --include=dev --ignore-scripts --loglevel=error --dry-run=false --global=false');
}

const digest = sourceDigest();
if (process.argv.includes('--rebuild') || read('dist/.digest') !== digest) {
  rmSync('dist', { recursive: true, force: true });
  run('Building…', 'node node_modules/typescript/bin/tsc');
  run('Bundling the program…', 'node .ci/bundle.mjs');
  run('Building the inspector…', 'node src/ui/inspector/page/build.mjs');
  chmodSync('dist/src/cli/main.js', 0o755);
  writeFileSync('dist/.digest', digest);
}
