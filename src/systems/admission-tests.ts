import type { AdmissionTest } from '../model/admission/verdict.ts';
import { CLOCKWISE_TESTS } from './clockwise/admission/index.ts';
import { CMFS_TESTS } from './cmfs/admission/index.ts';
import { RT_OPT_TESTS } from './rt-opt/admission/index.ts';

export const ADMISSION_TESTS: Readonly<Record<string, AdmissionTest>> = {
  ...CLOCKWISE_TESTS,
  ...CMFS_TESTS,
  ...RT_OPT_TESTS,
};
