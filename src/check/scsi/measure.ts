import type { Request } from '../../../machines/index.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import { siteOf } from '../../model/actors/actors.ts';
import { Simulation } from '../../runtime/simulation.ts';
import type { Machines } from '../../systems/index.ts';
import type { Wait } from './properties.ts';

/** Runs a scenario, and returns the longest of each wait in it, finished or not. The waits must give requests. */
export function longestWaitsNs(
  resolved: ResolvedScenario,
  machines: Partial<Machines> | undefined,
  waits: readonly Wait[],
): number[] {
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
  return longest;
}
