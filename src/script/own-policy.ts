import type { Policy, PolicyQueue } from '../policies/policy.ts';
import type { DiskRequest } from '../workloads/request.ts';
import { blaming, mistake } from './blame.ts';
import { originOf, type Choice, type OwnPolicy } from './parts.ts';

/** A user's policy as one like the shipped ones. It gets a copy of the queue, which it may sort or spoil. */
export function ownPolicy(name: string, policy: OwnPolicy): Pick<Policy, 'createQueue'> {
  const part = `the policy "${name}"`;
  return {
    createQueue({ clock, drive, startCylinder }, parameters): PolicyQueue {
      const waiting: DiskRequest[] = [];
      const memory = blaming(part, () => policy.memory?.());
      let arm = startCylinder;
      return {
        get size(): number {
          return waiting.length;
        },
        add: (request) => void waiting.push(request as DiskRequest),
        next(): DiskRequest {
          const choice = { queue: [...waiting] as Choice['queue'], arm, nowNs: clock.nowNs, drive, memory };
          const chosen = blaming(part, () => policy.choose(choice, parameters));
          const index = waiting.indexOf(chosen!);
          if (chosen === undefined || index < 0) {
            const what =
              typeof chosen === 'object' && chosen !== null ? 'a request that it was never given' : String(chosen);
            throw mistake(`${part} returned ${what}. It must return one of the objects in its queue`, originOf(policy));
          }
          waiting.splice(index, 1);
          arm = chosen.cylinder;
          return chosen;
        },
      };
    },
  };
}
