import { basename } from 'node:path';
import type { Paper } from '../paper.ts';
import { MEASURED } from './claims.ts';
import { EXHIBITS } from './exhibits.ts';
import { CHOICES, CLIENTS, FEW_DROPS, MOST_DROPS } from './studies.ts';
import { THEORY } from './theory.ts';

const STUDIES = [CLIENTS, FEW_DROPS, MOST_DROPS, CHOICES];

export const rtOpt: Paper = {
  title: 'Ertuğ, Kallahalla and Varman: RT-OPT',
  method: ({ isFull, traces }) => [
    'D disks share a buffer of M blocks of 64 KiB, and a read takes 16 to 44 ms. Movies are striped round-robin. A client ' +
      "chooses one by Zipf's law with a skew of 0.271, and starts at a random place in it. The paper is silent on how a " +
      'run begins: here all clients are present at time 0, and each first block is due after 1 s and the rest of the block that plays.',
    (traces.length > 0
      ? `The movies are real traces, the most popular first: ${traces.map((file) => basename(file)).join(', ')}.`
      : 'No traces were given with --traces, so a seeded generator of MPEG-like frame sizes stands in: five movies of ' +
        '40,000 frames at 600 kbit/s, with milder peaks than real ones.') +
      " Counts of clients depend on the movies, and the paper's text gives none, so the claims compare ratios. The " +
      'bandwidth bound is the number of clients whose mean demand would keep every disk reading.',
    'A figure is the mean over the seeds of a capacity search. Drops are not monotone in the clients, least of all under ' +
      'GREED-EDF, so a search finds a count that is served while one more is not. ' +
      (isFull
        ? 'A run has 50,000 blocks, as in the paper.'
        : 'A run has 20,000 blocks, against 50,000 in the paper. A shorter run meets fewer bursts, which flatters both algorithms.'),
  ],
  studies: STUDIES,
  takeTraces: STUDIES,
  exhibits: EXHIBITS,
  claims: [...THEORY, ...MEASURED],
};
