import { firstProblem, isSection } from '../common/fields.ts';
import { checkedParts } from '../script/parts/parts.ts';
import { checkParameterNames } from './channels-schema.ts';
import { KnownKeys, respelled, spelledPath } from './key-case.ts';
import { scenarioSchema, type Settings } from './schema.ts';
import { keysOf, refuser, scenarioError, withSetting, type Origin, type ScenarioSource } from './source.ts';

export interface Overrides {
  /** Values by the path of their key: `{ 'scheduler.policy': 'edf', 'streams.0.count': 40 }`. */
  readonly set?: Readonly<Record<string, unknown>>;
  readonly seed?: number;
}

const SECTIONS = new Set([
  'channels',
  'disks',
  'scheduler',
  'layout',
  'aperiodic',
  'streams',
  'background',
  'requests',
  'timeline',
  'expect',
  'variants',
  'plan',
]);

/** Building it takes as long as a short run, and a search parses a scenario for every probe. */
let builtSchema: ReturnType<typeof scenarioSchema> | undefined;
let builtKeys: KnownKeys | undefined;

/** That of a scenario with no parts of its own. */
export const plainSchema = (): ReturnType<typeof scenarioSchema> => (builtSchema ??= scenarioSchema());

const scenarioKeys = (): KnownKeys => (builtKeys ??= new KnownKeys([plainSchema()]));

const partsOf = ({ content }: ScenarioSource): unknown => (isSection(content) ? content['parts'] : undefined);

/** A part of the user's own may have a key that differs from a shipped one only in case, so with parts all are exact. */
const unlessOwnParts = (source: ScenarioSource, known: KnownKeys): KnownKeys | undefined =>
  partsOf(source) === undefined ? known : undefined;

export function asScenario(written: ScenarioSource, known = scenarioKeys()): ScenarioSource {
  const source = respelled(written, unlessOwnParts(written, known));
  if (!isSection(source.content)) {
    throw scenarioError(source, [], 'this is not a scenario, which is a set of keys such as "duration" and "streams"');
  }
  // A heading with nothing under it, as when its keys are commented out, is as good as none.
  const headings = Object.entries(source.content).filter(([key, value]) => value !== null || !SECTIONS.has(key));
  return { ...source, content: Object.fromEntries(headings) };
}

/** `origin` says in a message where the settings came from. */
export function withOverrides(
  original: ScenarioSource,
  overrides: Overrides,
  origin: Origin = '--set',
  known = scenarioKeys(),
): ScenarioSource {
  let source = original;
  for (const [path, value] of Object.entries(overrides.set ?? {})) {
    const keys = spelledPath(keysOf(path), unlessOwnParts(source, known));
    source = withSetting(source, keys, value, origin);
    if (value === null) continue;
    if (typeof value === 'object') source = respelled(source, unlessOwnParts(source, known));
    // A group has a rate or a trace, so setting one takes the other away.
    const [, key] = /^streams\.\d+\.(rate|trace)$/.exec(keys.join('.')) ?? [];
    if (key) source = withSetting(source, keys.with(2, key === 'rate' ? 'trace' : 'rate'), null, origin);
  }
  return overrides.seed === undefined ? source : withSetting(source, ['seed'], overrides.seed, '--seed');
}

/** Checks each key by itself, and fills in the defaults. */
export function parseScenario(source: ScenarioSource): Settings {
  const parts = partsOf(source);
  const own = checkedParts(parts, refuser(source));
  checkParameterNames(own, refuser(source));
  const schema = parts === undefined ? plainSchema() : scenarioSchema(own);
  const result = schema.safeParse(source.content);
  if (result.success) return result.data;
  throw firstProblem(result.error, refuser(source));
}
