import type { Refuse } from '../common/fields.ts';
import { SYSTEMS, systemWith, type SystemName } from '../systems/index.ts';
import type { Settings } from './schema.ts';

/** The system that the policy belongs to, if any. The admission test and the placement must be of the same one. */
export function systemOf({ scheduler, admission, layout, parts }: Settings, refuse: Refuse): SystemName | undefined {
  const isOwn = (byName: object = {}, name: string): boolean => Object.hasOwn(byName, name);
  const system = isOwn(parts?.policies, scheduler.policy)
    ? undefined
    : systemWith(({ policies }) => isOwn(policies, scheduler.policy));
  const demand = (path: string[], value: string, owner: SystemName | undefined): void => {
    if (owner === undefined || owner === system) return;
    const policies = Object.keys(SYSTEMS[owner].policies).join(', ');
    throw refuse(path, `"${value}" goes with the policies ${policies}, but scheduler.policy is "${scheduler.policy}"`);
  };
  demand(
    ['admission'],
    admission,
    systemWith(({ tests = [] }) => tests.includes(admission)),
  );
  if (!isOwn(parts?.placements, layout.placement)) {
    demand(
      ['layout', 'placement'],
      layout.placement,
      systemWith(({ placements = [] }) => placements.includes(layout.placement)),
    );
  }
  return system;
}
