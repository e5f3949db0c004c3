import type { StudyResult } from '../../experiments/sweep/results.ts';
import { runSweep, type RunStudyOptions } from '../../experiments/sweep/run-study.ts';
import type { Study } from '../../experiments/sweep/study.ts';
import type { StudyFile } from '../../experiments/sweep/study-schema.ts';
import { studyFiles } from './study-report.ts';

/** Runs a study, and writes its report if `out` names a folder. Runs that the folder has already are kept. */
export function runStudy(given: Study | StudyFile | string, options: RunStudyOptions = {}): Promise<StudyResult> {
  return runSweep(given, options, studyFiles);
}
