import type { Policy, PolicyQueue } from '../policies/policy.ts';
import type { DiskRequest } from '../workloads/request.ts';
import { blaming, mistake } from './blame.ts';
import { originOf, type Choice, type OwnPolicy } from './parts.ts';

/** A user's policy as one like the shipped ones. It gets a new list of frozen copies, so it cannot spoil a run. */
export function ownPolicy(name: string, policy: OwnPolicy): Pick<Policy, 'createQueue'> {
  const part = `the policy "${name}"`;
  return {
    createQueue({ clock, drive, startCylinder }, parameters): PolicyQueue {
      /** From the copy to the request, in order of arrival. */
      const waiting = new Map<DiskRequest | undefined, DiskRequest>();
      const memory = blaming(part, () => policy.memory?.());
      let arm = startCylinder;
      return {
        get size(): number {
          return waiting.size;
        },
        add: (request) => void waiting.set(Object.freeze({ ...(request as DiskRequest) }), request as DiskRequest),
        next(): DiskRequest {
          const choice = { queue: [...waiting.keys()] as Choice['queue'], arm, nowNs: clock.nowNs, drive, memory };
          const chosen = blaming(part, () => policy.choose(choice, parameters));
          const request = waiting.get(chosen);
          if (request === undefined) {
            const what =
              chosen instanceof Promise
                ? 'a promise'
                : typeof chosen === 'object' && chosen !== null
                  ? 'a request that it was never given'
                  : String(chosen);
            throw mistake(`${part} returned ${what}. It must return one of the objects in its queue`, originOf(policy));
          }
          waiting.delete(chosen);
          arm = request.cylinder;
          return request;
        },
      };
    },
  };
}
