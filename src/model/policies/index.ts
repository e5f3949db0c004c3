import { cLook, cscan } from './cscan.ts';
import { edf } from './edf.ts';
import { look, scan } from './elevator.ts';
import { fcfs } from './fcfs.ts';
import { fdScan } from './fd-scan.ts';
import { gss } from './gss.ts';
import { mqDeadline } from './mq-deadline.ts';
import { pcscan } from './pcscan.ts';
import { rtWindow } from './rt-window.ts';
import { scanEdf } from './scan-edf.ts';
import { sptf } from './sptf.ts';
import { sstf } from './sstf.ts';
import { stagedf } from './stagedf.ts';

export const POLICIES = {
  fcfs,
  sstf,
  sptf,
  scan,
  look,
  cscan,
  'c-look': cLook,
  pcscan,
  edf,
  stagedf,
  'scan-edf': scanEdf,
  gss,
  'fd-scan': fdScan,
  'rt-window': rtWindow,
  'mq-deadline': mqDeadline,
} as const;

export type PolicyName = keyof typeof POLICIES;
export const POLICY_NAMES = Object.keys(POLICIES) as [PolicyName, ...PolicyName[]];
