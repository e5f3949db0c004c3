import type { Samples } from '../estimate.ts';
import type { Evidence } from '../evidence.ts';

export const CLIENTS = 'rt-opt-clients';
export const FEW_DROPS = 'rt-opt-few-drops';
export const MOST_DROPS = 'rt-opt-most-drops';
export const CHOICES = 'rt-opt-choices';

export const POLICIES = ['rt-opt', 'greed-edf'] as const;
export type Policy = (typeof POLICIES)[number];

/** The paper's values of D and M. */
export const DISKS = [8, 16, 32, 64];
export const BUFFERS = [32, 64, 128, 256];

/** With no drop: the clients served, or another figure of the run with that many. */
export const clients = (evidence: Evidence, policy: Policy, disks = 64, buffers = 256, figure?: string): Samples =>
  evidence.samples(CLIENTS, { 'scheduler.policy': policy, disks, 'scheduler.bufferBlocks': buffers }, figure);

/** The same in a study of 64 disks and 256 buffers. */
export const clientsIn = (evidence: Evidence, study: string, policy: Policy, reading?: string): Samples =>
  evidence.samples(study, { 'scheduler.policy': policy, ...(reading !== undefined && { reading }) });
