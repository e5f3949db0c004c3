import type { Request } from '../../../machines/index.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import { siteOf } from '../../model/actors/actors.ts';
import { Simulation } from '../../runtime/simulation.ts';
import type { Machines } from '../../systems/index.ts';
import { FURTHER_WAITS, WAITS, type Wait } from './properties.ts';
import type { Verdict } from './result.ts';
import type { ChannelTask, OwnCheckOptions } from './task.ts';

/** Runs a scenario, and returns the longest of each wait in it, finished or not. The waits must give requests. */
function longestWaits(
  resolved: ResolvedScenario,
  machines: Partial<Machines> | undefined,
  waits: readonly Wait[],
): { longestNs: number[]; warnings: readonly string[] } {
  const simulation = new Simulation(resolved, { machines });
  const { kernel } = Simulation.probe(simulation);
  const channelOf = new Map(
    kernel.liveActors().map((actor) => [actor.name, actor.parent ? undefined : siteOf(actor).channel]),
  );
  const longest = waits.map(() => 0);
  const since = waits.map(() => simulation.channels.map(() => new Map<Request, number>()));
  const look = (channel: number): void => {
    const state = simulation.channels[channel]!;
    waits.forEach(({ waiting }, wait) => {
      const before = since[wait]![channel]!;
      for (const sinceNs of before.values()) longest[wait] = Math.max(longest[wait]!, kernel.nowNs - sinceNs);
      const requests = state.disks.flatMap((disk) => waiting(disk, state) as readonly Request[]);
      since[wait]![channel] = new Map(requests.map((request) => [request, before.get(request) ?? kernel.nowNs]));
    });
  };
  // In the middle of an exchange a request may be in no actor's hands.
  const touched = new Set<number | undefined>();
  kernel.watch(({ to }) => {
    touched.add(channelOf.get(to));
    if (!kernel.isSettled) return;
    for (const channel of touched) if (channel !== undefined) look(channel);
    touched.clear();
  });
  simulation.run();
  for (const channel of simulation.channels.keys()) look(channel);
  return { longestNs: longest, warnings: simulation.result().warnings };
}

/** The built-in waits' verdicts, each with its longest wait in a run. One that passes its bound refutes the proof, and fails. */
export function measure(
  task: ChannelTask,
  { machines, properties: own = {} }: OwnCheckOptions<string>,
  verdicts: Readonly<Record<string, Verdict>>,
): { verdicts: Record<string, Verdict>; warnings: string[] } {
  const names = Object.keys({ ...WAITS, ...FURTHER_WAITS }).filter((name) => name in verdicts && !(name in own));
  const run = longestWaits(
    task.resolved!,
    machines,
    names.map((name) => task.properties.get(name) as Wait),
  );
  const warnings = [...run.warnings];
  const measured = names.map((name, index): [string, Verdict] => {
    const verdict = { ...verdicts[name]!, measuredMs: run.longestNs[index]! / NS_PER_MS };
    if (verdict.measuredMs <= (verdict.boundMs ?? Infinity)) return [name, verdict];
    warnings.push(
      `the run passed the bound of ${name}, so it did something that the model does not. Look for a chart that keeps a variable outside its context, or that depends on deadlines other than those tried.`,
    );
    return [name, { ...verdict, holds: false, verdict: 'fails' }];
  });
  return { verdicts: Object.fromEntries(measured), warnings };
}
