import { reproducePapers, type ReproduceOptions, type Reproduction } from '../../experiments/reproduce/reproduce.ts';
import { reproductionFiles } from './reproduction-page.ts';
import { studyFiles } from './study-report.ts';

/** Reruns the experiments of one paper, or of all, and writes the report with its pages and plots. */
export const reproduce = (paper: string | undefined, options: ReproduceOptions): Promise<Reproduction> =>
  reproducePapers(paper, options, { study: studyFiles, reproduction: reproductionFiles });
