import { POLICIES, type PolicyName } from '../model/policies/index.ts';
import type { Policy } from '../model/policies/policy.ts';
import { ownPolicy } from '../script/parts/own-policy.ts';
import type { Settings } from './schema.ts';

type PlainPolicy = Omit<Policy, 'summary' | 'parameters'>;

/** Undefined for a policy that belongs to a system. */
export function plainPolicy({ scheduler: { policy: name }, parts }: Settings): PlainPolicy | undefined {
  const own = parts?.policies?.[name];
  return own ? ownPolicy(name, own) : POLICIES[name as PolicyName];
}
