import { beyond } from './beyond/index.ts';
import { chenThapar } from './chen-thapar/index.ts';
import { clockwise } from './clockwise/index.ts';
import { cmfs } from './cmfs/index.ts';
import type { Paper } from './paper.ts';
import { reddyWyllie } from './reddy-wyllie/index.ts';
import { rtOpt } from './rt-opt/index.ts';

/** The five papers, and the experiments that none of them could make. */
export const PAPERS = {
  'chen-thapar': chenThapar,
  'reddy-wyllie': reddyWyllie,
  clockwise,
  'rt-opt': rtOpt,
  cmfs,
  beyond,
} satisfies Record<string, Paper>;

export type PaperName = keyof typeof PAPERS;
export const PAPER_NAMES = Object.keys(PAPERS) as PaperName[];
