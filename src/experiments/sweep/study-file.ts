import { basename, resolve } from 'node:path';
import { InputError } from '../../common/errors.ts';
import { firstProblem, isSection, suggest } from '../../common/fields.ts';
import { printable } from '../../common/printable.ts';
import { KnownKeys, respelled } from '../../config/key-case.ts';
import { asScenario, parseScenario } from '../../config/parse.ts';
import { objectSource, refuser, type ScenarioSource } from '../../config/source.ts';
import { yamlSource } from '../../config/yaml-source.ts';
import { isFile, nodeFiles } from '../../node/files.ts';
import { isScript } from '../../node/load.ts';
import { shippedScenarios, shippedStudies } from '../../node/shipped.ts';
import { draftFrom, readDraft, type Draft } from '../trials/recipe.ts';
import type { Place } from './axes.ts';
import { studySchema, type StudyFile, type StudySettings } from './study-schema.ts';

/** A study as it was read. A plain scenario reads as a study of its own variants. */
export interface StudySource {
  readonly title: string;
  readonly settings: StudySettings;
  readonly place: Place;
  readonly draft: Draft;
}

const placeIn = (source: ScenarioSource): Place => ({
  refuse: refuser(source),
  origin: (path) => ({ place: source.placeOf(path), folder: source.folder }),
});

const withKeysSpelled = (source: ScenarioSource): ScenarioSource => respelled(source, new KnownKeys([studySchema]));

const stem = (file: string): string => basename(file).replace(/(\.study)?\.\w+$/i, '');

/** A file goes before a shipped study, and that before a shipped scenario. */
function fileNamed(name: string): string {
  if (isFile(name) || /[./\\]/.test(name)) return name;
  const shipped = new Map([...shippedScenarios(), ...shippedStudies()]);
  const file = shipped.get(name.toLowerCase());
  if (file !== undefined) return file;
  throw new InputError(
    `${printable(name)}: no such file, shipped study or scenario. ${suggest(name, [...shipped.keys()])}`,
  );
}

async function baseOf(source: ScenarioSource, scenario: StudySettings['scenario']): Promise<Draft> {
  if (typeof scenario !== 'string') {
    const placeOf: ScenarioSource['placeOf'] = (path) => source.placeOf(['scenario', ...path]);
    return draftFrom(asScenario({ ...source, content: scenario, placeOf }));
  }
  const beside = resolve(source.folder, scenario);
  const file = isFile(beside) ? beside : shippedScenarios().get(scenario.toLowerCase());
  if (file !== undefined) return readDraft(file);
  const hint = /[./\\]/.test(scenario)
    ? 'Its path starts from the folder of the study'
    : suggest(scenario, [...shippedScenarios().keys()]);
  throw refuser(source)(['scenario'], `no such file or shipped scenario. ${hint}`);
}

async function studyIn(source: ScenarioSource, title: string): Promise<StudySource> {
  const { content } = source;
  if (!isSection(content) || (content['scenario'] ?? null) === null)
    throw refuser(source)([], 'a study needs "scenario": a file, the name of a shipped scenario, or its keys');
  const parsed = studySchema.safeParse(content);
  if (!parsed.success) throw firstProblem(parsed.error, refuser(source));
  const settings = parsed.data;
  const draft = await baseOf(source, settings.scenario);
  return { title: settings.title ?? title, settings, place: placeIn(source), draft };
}

/** `study` is an object, or the path or shipped name of a study or of a scenario. */
export async function readStudySource(study: StudyFile | string, hasOwnAxes: boolean): Promise<StudySource> {
  if (typeof study !== 'string') return studyIn(withKeysSpelled(objectSource(nodeFiles, study, 'study')), 'study');
  const file = fileNamed(study);
  if (!isScript(file)) {
    const source = withKeysSpelled(await yamlSource(nodeFiles, file));
    const isStudy = /\.study\.\w+$/i.test(file) || (isSection(source.content) && 'scenario' in source.content);
    if (isStudy) return studyIn(source, stem(file));
  }
  const draft = await readDraft(file);
  const given = (draft.source.content as Record<string, unknown>)['variants'];
  const variants = hasOwnAxes || given === undefined ? {} : parseScenario(draft.source).variants;
  const settings = studySchema.parse({ scenario: file, ...(Object.keys(variants).length > 0 && { variants }) });
  return { title: stem(file), settings, place: placeIn(draft.source), draft };
}
