import { workahead } from './workahead.ts';

export const CMFS_TESTS = { workahead };
