import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../common/errors.ts';
import { spelled, suggest } from '../../common/fields.ts';
import { quoted } from '../../common/printable.ts';
import { sumOf } from '../../common/sums.ts';
import { fileError } from '../../formats/file-error.ts';
import { writeWhole } from '../../node/output-file.ts';
import { shippedStudies } from '../../node/shipped.ts';
import { inLanes, withPool } from '../jobs/create-pool.ts';
import type { PoolOptions } from '../jobs/pool.ts';
import type { Progress } from '../jobs/tally.ts';
import { failureText, type StudyResult } from '../sweep/results.ts';
import { runSweep, type StudyRenderer } from '../sweep/run-study.ts';
import { makeFolder } from '../sweep/store.ts';
import { readStudy, type Study, type StudyOptions } from '../sweep/study.ts';
import { Evidence } from './evidence.ts';
import { findingsOf, withTraces, type Findings } from './findings.ts';
import { PAPER_NAMES, PAPERS, type PaperName } from './papers.ts';

export interface ReproduceOptions extends PoolOptions, Pick<StudyOptions, 'full' | 'seeds'> {
  /** The folder for the report, with one inside it for each study. */
  readonly out: string;
  /** Files of frame sizes, for the studies that play movies. */
  readonly traces?: readonly string[] | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

export interface Reproduction {
  readonly isFull: boolean;
  readonly papers: readonly Findings[];
}

/** What turns results into the files of a report, by name. */
export interface Renderers {
  readonly study: StudyRenderer;
  readonly reproduction: (reproduction: Reproduction) => Iterable<readonly [name: string, content: string]>;
}

/** While one study ends, the next keeps the threads busy. */
const STUDIES_AT_ONCE = 2;

function papersNamed(name: string | undefined): PaperName[] {
  if (name === undefined) return PAPER_NAMES;
  const known = spelled(name, PAPER_NAMES);
  if (known === undefined) throw new InputError(`there is no paper ${quoted(name)}. ${suggest(name, PAPER_NAMES)}`);
  return [known];
}

async function readStudies(names: readonly PaperName[], options: ReproduceOptions): Promise<Map<string, Study>> {
  const { full, seeds, traces = [] } = options;
  const playing = names.flatMap((name) => PAPERS[name].takeTraces ?? []);
  if (traces.length > 0 && playing.length === 0)
    throw new InputError(`--traces: the experiments of ${names.join(', ')} play no movies. They are for rt-opt.`);
  const files = shippedStudies();
  const studies = new Map<string, Study>();
  for (const study of new Set(names.flatMap((name) => PAPERS[name].studies))) {
    const set = traces.length > 0 && playing.includes(study) ? withTraces(traces) : undefined;
    studies.set(study, await readStudy(files.get(study)!, { full, seeds, set }));
  }
  return studies;
}

async function runStudies(
  studies: ReadonlyMap<string, Study>,
  options: ReproduceOptions,
  render: StudyRenderer,
): Promise<Map<string, StudyResult>> {
  const total = sumOf([...studies.values()].map(({ points, seeds }) => points.length * seeds.length));
  const latest = new Map<string, Progress>();
  const sum = (key: keyof Progress): number => sumOf([...latest.values()].map((each) => each[key]));
  const results = new Map<string, StudyResult>();
  await withPool(options, (pool) =>
    inLanes([...studies], STUDIES_AT_ONCE, async ([name, study]) => {
      const onProgress = (progress: Progress): void => {
        latest.set(name, progress);
        options.onProgress?.({
          total,
          done: sum('done'),
          failed: sum('failed'),
          resumed: sum('resumed'),
          work: sum('work'),
        });
      };
      results.set(
        name,
        await runSweep(study, { pool, out: join(options.out, name), onProgress, onNotice: options.onNotice }, render),
      );
    }),
  );
  for (const [name, { failures }] of results) {
    const [failure] = failures;
    if (failure === undefined) continue;
    const message = `the study ${name}: ${failureText(failure)}\nThe other runs are kept, and the same command goes on from them.`;
    throw failure.isBug ? new Error(message) : new InputError(message.replace('\n', ' '));
  }
  return results;
}

/** Reruns the experiments of one paper, or of all, and writes the report. Runs that the folder has already are kept. */
export async function reproducePapers(
  paper: string | undefined,
  options: ReproduceOptions,
  render: Renderers,
): Promise<Reproduction> {
  const { out, full: isFull = false, traces = [] } = options;
  const names = papersNamed(paper);
  if (existsSync(join(out, 'report.html')) && !existsSync(join(out, 'claims.csv')))
    throw fileError(out, 'the folder holds a report of something else. Name another folder with --out.');
  const results = await runStudies(await readStudies(names, options), options, render.study);
  const evidence = new Evidence(results, isFull, traces);
  const papers: Findings[] = [];
  for (const name of names) papers.push(await findingsOf(name, PAPERS[name], evidence));
  const reproduction = { isFull, papers };
  makeFolder(join(out, 'figures'));
  for (const [name, content] of render.reproduction(reproduction))
    await writeWhole(join(out, name), [], (write) => write(content));
  return reproduction;
}
