import type { DiskRequest } from '../../model/io/operation.ts';
import type { Policy, PolicyQueue } from '../../model/policies/policy.ts';
import { callUserCode, userError } from '../error-location.ts';
import { originOf, type OwnPolicy, type PolicyInput } from './parts.ts';

/** A user's policy as one like the shipped ones. It gets a new list of frozen copies, so it cannot spoil a run. */
export function ownPolicy(name: string, policy: OwnPolicy): Pick<Policy, 'createQueue'> {
  const part = `the policy "${name}"`;
  return {
    createQueue({ clock, drive, startCylinder }, parameters): PolicyQueue {
      /** From the copy to the request, in order of arrival. */
      const waiting = new Map<DiskRequest | undefined, DiskRequest>();
      const memory = callUserCode(part, () => policy.memory?.());
      let arm = startCylinder;
      return {
        get size(): number {
          return waiting.size;
        },
        add: (request) => void waiting.set(Object.freeze({ ...(request as DiskRequest) }), request as DiskRequest),
        next(): DiskRequest {
          const input = { queue: [...waiting.keys()] as PolicyInput['queue'], arm, nowNs: clock.nowNs, drive, memory };
          const chosen = callUserCode(part, () => policy.choose(input, parameters));
          const request = waiting.get(chosen);
          if (request === undefined) {
            const what =
              chosen instanceof Promise
                ? 'a promise'
                : typeof chosen === 'object' && chosen !== null
                  ? 'a request that it was never given'
                  : String(chosen);
            throw userError(
              `${part} returned ${what}. It must return one of the objects in its queue`,
              originOf(policy),
            );
          }
          waiting.delete(chosen);
          arm = request.cylinder;
          return request;
        },
      };
    },
  };
}
