import { dirname, resolve } from 'node:path';
import { InputError, messageOf } from '../common/errors.ts';
import { printable } from '../common/printable.ts';
import { objectSource, type ScenarioSource } from '../config/source.ts';
import { readText } from '../formats/text.ts';
import { userCodeLocation } from '../script/error-location.ts';
import { nodeFiles } from './files.ts';
import { lineOfKey } from './script-lines.ts';

const MAX_SCRIPT_BYTES = 16 << 20;

/** By a name that the bundler cannot follow, so that it keeps only the part of zod that Spindle uses. */
const wholeZod = (): string => ['zod'].join();

let loadLibrary: () => object | Promise<object> = () => {
  throw new Error('no entry point has given the loader of scripts its library');
};

/** A script imports the library, which imports this loader. So each entry point hands the library in from above. */
export function provideLibrary(load: typeof loadLibrary): void {
  loadLibrary = load;
}

/** What a script can import with nothing installed: the running copy, and the libraries that its types come from. */
const provided = async (): Promise<Record<string, unknown>> => ({
  'spindle-sim': await loadLibrary(),
  'spindle-sim/machines': await import('../../machines/index.ts'),
  rxjs: await import('rxjs'),
  'rxjs/operators': await import('rxjs/operators'),
  xstate: await import('xstate'),
  zod: await import(wholeZod()),
});

/** Runs a TypeScript or JavaScript module and takes its default export. */
export async function scriptSource(path: string): Promise<ScenarioSource> {
  const name = printable(path);
  const filename = resolve(path);
  const code = await readText(nodeFiles, path, MAX_SCRIPT_BYTES);
  const { createJiti } = await import('jiti');
  const jiti = createJiti(import.meta.url, {
    fsCache: false,
    moduleCache: false,
    interopDefault: false,
    virtualModules: await provided(),
  });
  let content: unknown;
  try {
    const exports = (await jiti.evalModule(code, { filename, async: true, forceTranspile: true })) as {
      default?: unknown;
    };
    content = await exports.default;
  } catch (error) {
    // A helper such as ns() has named the line already.
    if (error instanceof InputError && userCodeLocation(error.cause) !== undefined) throw error;
    const report = `${messageOf(error)}\n${error instanceof Error ? error.stack : ''}`;
    const line = /^:(\d+)/.exec(
      report.split(filename).find((part, index) => index > 0 && /^:\d/.test(part)) ?? '',
    )?.[1];
    // XState ends a first line with a colon, and gives the cause on the next.
    const cause = printable(messageOf(error).replace(/:\n/, ': ').split('\n', 1)[0]!.trim());
    throw new InputError(`${name}${line === undefined ? '' : `:${line}`}: ${cause}`, { cause: error });
  }
  if (content === undefined) {
    throw new InputError(
      `${name}: the script has no default export. End it with: export default defineScenario({ … })`,
    );
  }
  return {
    ...objectSource(nodeFiles, content, name, dirname(filename)),
    placeOf: (keys) => [name, lineOfKey(code, keys)].filter(Boolean).join(':'),
  };
}
