import { cscan } from './cscan.ts';
import { edf } from './edf.ts';
import { fcfs } from './fcfs.ts';
import { fdScan } from './fd-scan.ts';
import { rtWindow } from './rt-window.ts';

export const POLICIES = { fcfs, cscan, edf, 'fd-scan': fdScan, 'rt-window': rtWindow } as const;

export type PolicyName = keyof typeof POLICIES;
export const POLICY_NAMES = Object.keys(POLICIES) as [PolicyName, ...PolicyName[]];
