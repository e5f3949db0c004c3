import type { Findings, Path, Violation, WaitFinding } from './findings.ts';
import { StateGraph } from './graph.ts';
import { decisiveTests, lineLength, waitsAmong, type Job } from './job.ts';
import type { WaitProperty } from './properties.ts';
import { Rules } from './rules.ts';
import { TabledWorld } from './tabled-world.ts';
import { WaitGraph, type Route } from './wait-graph.ts';

/** Visits every reachable state, breadth first, so that counterexamples are short. */
export function searchExhaustively(job: Job): Findings {
  const world = new TabledWorld(job.machines, job.search);
  const graph = new StateGraph(world, new Rules(world, job.search, job.isReduced));
  const firstStates = new Map<string, number>();
  const tests = decisiveTests(job);
  graph.explore(
    job.search.maxStates,
    (state) => {
      for (const [name, isDecisive] of tests) {
        if (!firstStates.has(name) && isDecisive(world.model.channel)) firstStates.set(name, state);
      }
    },
    job.report,
  );
  const pathTo = (state: number): Path => graph.pathThrough(graph.stemTo(state));

  let violation: Violation | undefined;
  if (graph.unsafe) {
    const { state, choice, broken, thrown } = graph.unsafe;
    violation = {
      path: { choices: [...pathTo(state).choices, ...(choice === undefined ? [] : [choice])] },
      broken,
      thrown,
    };
  }
  return {
    states: graph.size,
    isComplete: !graph.reachedLimit && !graph.unsafe,
    reachedLimit: graph.reachedLimit,
    violation,
    examples: new Map([...firstStates].map(([name, state]) => [name, pathTo(state)])),
    waits: new Map(waitsAmong(job).map(([name, wait]) => [name, boundWait(job, world, graph, wait)])),
  };
}

function boundWait(job: Job, world: TabledWorld, graph: StateGraph, wait: WaitProperty): WaitFinding {
  const waiting = new Uint8Array(graph.size);
  const routes: (Route & { disk: number })[] = [];
  const worst = world.model.disks.map((_, disk) => {
    job.report({ phase: 'bounding waits', states: graph.size });
    for (let state = 0; state < graph.size; state++) {
      world.load(state);
      waiting[state] = lineLength(wait, world.model.channel, disk);
    }
    const waits = new WaitGraph(graph, waiting, wait.countOwnTransfers ? -1 : disk);
    const { atMost = Infinity } = wait;
    const route = waits.lasso ?? (waits.worst > atMost ? waits.routeExceeding(atMost) : undefined);
    if (route) routes.push({ ...route, disk });
    return waits.worst;
  });
  const cost = ({ states, loopStart }: Route): number => states.length + (loopStart === undefined ? graph.size : 0);
  const [best] = routes.sort((a, b) => cost(a) - cost(b));
  return { worst, witness: best && { ...graph.pathThrough(best.states, best.loopStart), disk: best.disk } };
}
