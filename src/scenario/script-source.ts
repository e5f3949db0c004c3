import { dirname, extname, resolve } from 'node:path';
import { InputError, messageOf } from '../errors.ts';
import { readText } from '../formats/text.ts';
import { printable } from '../printable.ts';
import { userPlace } from '../script/blame.ts';
import { lineOfKey } from './script-lines.ts';
import { objectSource, type ScenarioSource } from './source.ts';

const MAX_SCRIPT_BYTES = 16 << 20;

/** A module of this package: .js when it is built, .ts when it runs from source. */
const ownModule = (path: string): string => new URL(`${path}${extname(import.meta.url)}`, import.meta.url).href;

/** What a script can import with nothing installed: the running copy, and the libraries that its types come from. */
const PROVIDED = {
  'spindle-sim': ownModule('../index'),
  'spindle-sim/machines': ownModule('../../machines/index'),
  rxjs: 'rxjs',
  'rxjs/operators': 'rxjs/operators',
  xstate: 'xstate',
  zod: 'zod',
};

/** Runs a TypeScript or JavaScript module and takes its default export. */
export async function scriptSource(path: string): Promise<ScenarioSource> {
  const name = printable(path);
  const filename = resolve(path);
  const code = await readText(path, MAX_SCRIPT_BYTES);
  const { createJiti } = await import('jiti');
  const jiti = createJiti(import.meta.url, {
    fsCache: false,
    moduleCache: false,
    interopDefault: false,
    virtualModules: Object.fromEntries(
      await Promise.all(Object.entries(PROVIDED).map(async ([id, specifier]) => [id, await import(specifier)])),
    ),
  });
  let content: unknown;
  try {
    const exports = (await jiti.evalModule(code, { filename, async: true, forceTranspile: true })) as {
      default?: unknown;
    };
    content = await exports.default;
  } catch (error) {
    // A helper such as ns() has named the line already.
    if (error instanceof InputError && userPlace(error.cause) !== undefined) throw error;
    const trail = `${messageOf(error)}\n${error instanceof Error ? error.stack : ''}`;
    const line = /^:(\d+)/.exec(trail.split(filename).find((part, index) => index > 0 && /^:\d/.test(part)) ?? '')?.[1];
    const cause = printable(messageOf(error).split('\n', 1)[0]!.trim());
    throw new InputError(`${name}${line === undefined ? '' : `:${line}`}: ${cause}`, { cause: error });
  }
  if (content === undefined) {
    throw new InputError(
      `${name}: the script has no default export. End it with: export default defineScenario({ … })`,
    );
  }
  return {
    ...objectSource(content, name, dirname(filename)),
    placeOf: (keys) => [name, lineOfKey(code, keys)].filter(Boolean).join(':'),
  };
}
