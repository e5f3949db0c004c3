import { timeText } from '../common/quantities.ts';
import { plainPolicy } from '../config/plain-policy.ts';
import type { ResolvedScenario } from '../config/resolve.ts';
import { SYSTEMS } from '../systems/index.ts';

/** What a scenario's policy does to its workload. A part is undefined where a key of the scenario settles it, or it has no such work. */
export interface ImpliedWorkload {
  readonly releases: string | undefined;
  readonly deadline: string | undefined;
  readonly clients: string | undefined;
}

const REMEDIES: Readonly<Record<keyof ImpliedWorkload, string>> = {
  releases: 'Set "release" in each group of streams to compare the policies alone.',
  deadline: 'Set aperiodic.deadline to compare the policies alone.',
  clients: 'A system has its own buffers and deadlines, so this compares more than the order of a queue.',
};

function releasesText({ groups, releases }: ResolvedScenario): string | undefined {
  const open = releases.filter((_, group) => groups[group]!.group.release === undefined);
  if (open.length === 0) return undefined;
  const phases = open.find(Boolean)?.phases;
  if (phases === undefined) return 'each stream has its own phase';
  if (phases === 1) return 'the streams release their requests together';
  return phases === Infinity
    ? 'the streams are spread evenly over the period'
    : `the streams release in ${phases} groups`;
}

export function impliedWorkload(resolved: ResolvedScenario): ImpliedWorkload {
  const { settings, loads, groups, system } = resolved;
  const deadlineNs = plainPolicy(settings)?.aperiodicDeadlineNs;
  const deadline = `best-effort work has ${deadlineNs === undefined ? 'no deadline' : `a deadline of ${timeText(deadlineNs)}`}`;
  return {
    releases: releasesText(resolved),
    deadline: loads.length === 0 || settings.aperiodic.deadline !== undefined ? undefined : deadline,
    clients:
      groups.length === 0
        ? undefined
        : `the viewers are ${system ? `those of ${SYSTEMS[system].title}` : 'plain ones'}`,
  };
}

/** A warning for each way in which the workloads differ. Each is given with the name of its variant. */
export function workloadWarnings(variants: readonly (readonly [name: string, ImpliedWorkload])[]): string[] {
  return (Object.keys(REMEDIES) as (keyof ImpliedWorkload)[]).flatMap((part) => {
    const [first, ...rest] = variants.filter(([, workload]) => workload[part] !== undefined);
    const other = rest.find(([, workload]) => workload[part] !== first![1][part]);
    if (other === undefined) return [];
    return `the policy changes the workload too: under ${other[0]} ${other[1][part]}, and under ${first![0]} ${first![1][part]}. ${REMEDIES[part]}`;
  });
}
