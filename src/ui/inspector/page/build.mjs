// Bundles each page into one script and one style sheet, which html.ts puts inside the document.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

// The inspector travels as one file, so the licence of the library in it has to travel too.
const preactLicence = readFileSync(here('../../../../node_modules/preact/LICENSE'), 'utf8');
const postBanner = `/*! This page includes Preact.\n\n${preactLicence}*/`;

for (const page of ['inspector', 'stately']) {
  await build({
    configFile: false,
    root: here('.'),
    logLevel: 'warn',
    build: {
      outDir: here('../../../../dist/page'),
      emptyOutDir: false,
      lib: {
        entry: here(`${page}.tsx`),
        formats: ['iife'],
        name: page,
        fileName: () => `${page}.js`,
        cssFileName: page,
      },
      rolldownOptions: { output: { postBanner } },
    },
  });
}
