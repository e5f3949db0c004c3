// Bundles what the compiler wrote, for two reasons. Node takes longer to find and load 700 modules than a short run takes.
// And V8 treats a function of the same module as a constant, but looks an imported one up at every call.
import { readFileSync } from 'node:fs';
import { build } from 'vite';

/** What every run needs. The rest loads only for the command that uses it. */
const IN_THE_PROGRAM = [
  'commander',
  'fastest-levenshtein',
  'pathe',
  'rxjs',
  'seedrandom',
  'sorted-btree',
  'tslib',
  'xstate',
  'yaml',
  'zod',
];
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Code that calls other code for every event stays in one file with it. */
const groups = [
  { name: 'machines', test: /dist[\\/]machines[\\/](?!index)/ },
  { name: 'parts', test: /dist[\\/]src[\\/](kernel|model)[\\/]/ },
];

/** `entries` maps the name of each bundle to the compiler's file that it starts from, and may replace. */
function bundle(name, entries, packages) {
  return build({
    configFile: false,
    logLevel: 'warn',
    // RxJS has its modules in a form that can be shaken only under this condition.
    ssr: { noExternal: packages, resolve: { conditions: ['es2015', 'module', 'import', 'default'] } },
    build: {
      ssr: true,
      target: 'node20',
      outDir: 'dist',
      emptyOutDir: false,
      license: packages.length > 0 && { fileName: `src/${name}/LICENSES.md` },
      rolldownOptions: {
        input: Object.fromEntries(entries.map(([output, input = output]) => [output, `dist/${input}.js`])),
        external: Object.keys(dependencies).filter((each) => !packages.includes(each)),
        preserveEntrySignatures: 'allow-extension',
        output: {
          entryFileNames: '[name].js',
          chunkFileNames: `src/${name}/[name]-[hash].js`,
          codeSplitting: { groups },
          topLevelVar: false,
        },
      },
    },
  });
}

// Scripts may start the program by its released path.
await bundle('program', [['src/cli/main', 'src/ui/cli/main']], IN_THE_PROGRAM);
// The library shares its dependencies with its user.
await bundle('library', [['src/index'], ['src/matchers'], ['src/thread'], ['machines/index']], []);
