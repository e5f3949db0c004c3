import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../errors.ts';
import { spelled, suggest } from '../fields.ts';
import { fileError } from '../formats/file-error.ts';
import { quoted } from '../printable.ts';
import { reproductionFiles } from '../report/reproduction-page.ts';
import { failureText } from '../report/study-report.ts';
import { shippedStudies } from '../scenario/shipped.ts';
import { inLanes, withPool, type PoolOptions } from '../study/pool.ts';
import type { StudyResult } from '../study/results.ts';
import { runStudy } from '../study/run-study.ts';
import { makeFolder } from '../study/store.ts';
import { readStudy, type Study, type StudyOptions } from '../study/study.ts';
import type { Progress } from '../study/tally.ts';
import { sumOf } from '../sums.ts';
import { writeWhole } from '../trace/output-file.ts';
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
        await runStudy(study, { pool, out: join(options.out, name), onProgress, onNotice: options.onNotice }),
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
export async function reproduce(paper: string | undefined, options: ReproduceOptions): Promise<Reproduction> {
  const { out, full: isFull = false, traces = [] } = options;
  const names = papersNamed(paper);
  if (existsSync(join(out, 'report.html')) && !existsSync(join(out, 'claims.csv')))
    throw fileError(out, 'the folder holds a report of something else. Name another folder with --out.');
  const evidence = new Evidence(await runStudies(await readStudies(names, options), options), isFull, traces);
  const papers: Findings[] = [];
  for (const name of names) papers.push(await findingsOf(name, PAPERS[name], evidence));
  const reproduction = { isFull, papers };
  makeFolder(join(out, 'figures'));
  for (const [name, content] of reproductionFiles(reproduction))
    await writeWhole(join(out, name), [], (write) => write(content));
  return reproduction;
}
