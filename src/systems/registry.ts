// One line for each system. Its name here is its key in a run's result.
export { clockwise } from './clockwise/index.ts';
export { cmfs } from './cmfs/index.ts';
export { rtOpt } from './rt-opt/index.ts';
