import type { Paper } from '../paper.ts';
import { EXHIBITS } from './exhibits.ts';
import { RUN_CLAIMS } from './run-claims.ts';
import { ARRIVALS, GUARANTEE, HYSTERESIS, POLICIES, STARTS, SWINGS, THROUGHPUT } from './studies.ts';
import { THEORY_CLAIMS } from './theory-claims.ts';

export const cmfs: Paper = {
  title: 'Anderson, Osawa and Govindan 1991: CMFS',
  method: () => [
    'One Wren V with no bus serves sessions of 1.4 Mbit/s under Cyclical Plan, in blocks of 512 bytes. As in the paper, an ' +
      'interactive response ends when the operation starts. The paper takes an interrupt after every block; here an operation ' +
      'is one request, which cannot be interrupted. Its rules are repaired where they would let a session starve (docs/cmfs.md).',
    'The paper gives only the longest seek and the transfer rate, and the geometry is assumed. The shape of the seek curve, half ' +
      'linear and half a square root, was chosen after seeing results: it makes the gate shut at 20 requests a second, as in ' +
      'Fig. 11. Every simulated time depends on it, those of cmfs-7 to cmfs-9 and cmfs-11 most, and cmfs-9 shows what the two plain shapes give.',
    "We had the paper's text without its figures, so the ranges of all axes and the grids of limits are guesses. It gives no run " +
      'lengths or seeds, so those of both forms are our own. Fig. 7 and claims cmfs-2 to cmfs-4 are worked out with no run.',
  ],
  studies: [GUARANTEE, POLICIES, HYSTERESIS, ARRIVALS, SWINGS, THROUGHPUT, STARTS],
  exhibits: EXHIBITS,
  claims: [...THEORY_CLAIMS, ...RUN_CLAIMS],
};
