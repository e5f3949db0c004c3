import { dirname, relative, resolve, sep } from 'node:path';
import { stringify } from 'yaml';
import { exactTime } from '../../common/quantities.ts';
import { counted } from '../../common/table.ts';
import { namesFile } from '../../config/disks-schema.ts';
import type { Scenario } from '../../config/schema.ts';
import { fileError } from '../../formats/file-error.ts';
import { checkWritable, writeWhole } from '../../node/output-file.ts';
import { changed } from '../trials/recipe.ts';
import { changesFor, type Candidate } from './candidates.ts';
import type { Problem } from './problem.ts';

/** A copy with every file's path replaced. `key` is as in a recipe's `paths`. */
function withPaths(scenario: unknown, pathFor: (file: string, key: string) => string): Scenario {
  // This also drops the keys that were removed.
  const copy = JSON.parse(JSON.stringify(scenario)) as Scenario;
  const { disks, streams, background } = copy;
  if (disks && namesFile(disks.model, undefined)) disks.model = pathFor(disks.model as string, 'disks.model');
  streams?.forEach((group, index) => {
    const moved = (file: string, at: number): string => pathFor(file, `streams.${index}.trace.${at}`);
    if (group.trace) group.trace = Array.isArray(group.trace) ? group.trace.map(moved) : moved(group.trace, 0);
  });
  background?.forEach((load, index) => {
    if ('trace' in load) load.trace = pathFor(load.trace, `background.${index}.trace`);
  });
  return copy;
}

/** The server as a scenario that expects what the plan demanded. Its paths are absolute, so it runs from anywhere. */
export function scenarioFor(problem: Problem, candidate: Candidate): Scenario {
  const { draft, recipe } = candidate.family.offer;
  const { maxResponse, responseFigure } = problem.planning;
  const expect = [
    { value: 'realtime.missed', equals: 0 },
    ...(maxResponse ? [{ value: `bestEffort.responseMs.${responseFigure}`, atMost: exactTime(maxResponse) }] : []),
  ];
  const description = `A server planned for ${counted(problem.streams, 'stream')}`;
  const changes = { ...changesFor(problem, candidate), description, variants: null, expect };
  const { content } = changed(draft, changes, 'the plan').source;
  const head = { version: 1, description, seed: problem.resolved.settings.seed };
  return withPaths({ ...head, ...(content as object), ...head }, (_, key) => recipe.paths[key]!);
}

/** Refuses a place that cannot be written before the search, and not after it. */
export async function checkOutput(path: string, { inputs }: Problem): Promise<void> {
  if (!/\.(ya?ml|json)$/i.test(path)) throw fileError(path, 'the name must end in .yaml or .json.');
  await checkWritable(path, inputs);
}

/** Paths become relative to the new file, so that it can move with its traces. */
export async function writeScenario(path: string, scenario: Scenario, { inputs }: Problem): Promise<void> {
  const moved = withPaths(scenario, (file) => {
    const near = relative(dirname(resolve(path)), file).replaceAll(sep, '/');
    // With no slash, a drive file could be taken for a name in the catalogue.
    return near.includes('/') ? near : `./${near}`;
  });
  const text = /\.json$/i.test(path) ? `${JSON.stringify(moved, undefined, 2)}\n` : stringify(moved, { lineWidth: 0 });
  await writeWhole(path, inputs, (write) => write(text));
}
