import { decisiveTests, lineLength, waitsAmong, type CheckTask } from '../scsi/job.ts';
import type { WaitProperty } from '../scsi/properties.ts';
import { Rules } from '../scsi/rules.ts';
import { TabledWorld } from '../scsi/tabled-world.ts';
import type { Findings, Path, Violation, WaitFinding } from './findings.ts';
import { StateGraph } from './graph.ts';
import { WaitGraph, type StatePath } from './wait-graph.ts';

/** Visits every reachable state, breadth first, so that counterexamples are short. */
export function searchExhaustively(task: CheckTask): Findings {
  const world = new TabledWorld(task.machines, task.search);
  const graph = new StateGraph(world, new Rules(world, task.search, task.isReduced));
  const firstStates = new Map<string, number>();
  const tests = decisiveTests(task);
  graph.explore(
    task.search.maxStates,
    (state) => {
      for (const [name, isDecisive] of tests) {
        if (!firstStates.has(name) && isDecisive(world.model.channel)) firstStates.set(name, state);
      }
    },
    task.report,
  );
  const pathTo = (state: number): Path => graph.pathThrough(graph.stemTo(state));

  let violation: Violation | undefined;
  if (graph.unsafe) {
    const { state, move, broken, thrown } = graph.unsafe;
    violation = {
      path: { moves: [...pathTo(state).moves, ...(move === undefined ? [] : [move])] },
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
    waits: new Map(waitsAmong(task).map(([name, wait]) => [name, boundWait(task, world, graph, wait)])),
  };
}

function boundWait(task: CheckTask, world: TabledWorld, graph: StateGraph, wait: WaitProperty): WaitFinding {
  const waiting = new Uint8Array(graph.size);
  const statePaths: (StatePath & { disk: number })[] = [];
  const worst = world.model.disks.map((_, disk) => {
    task.report({ phase: 'bounding waits', states: graph.size });
    for (let state = 0; state < graph.size; state++) {
      world.load(state);
      waiting[state] = lineLength(wait, world.model.channel, disk);
    }
    const waits = new WaitGraph(graph, waiting, wait.countOwnTransfers ? -1 : disk);
    const { atMost = Infinity } = wait;
    const route = waits.lasso ?? (waits.worst > atMost ? waits.pathExceeding(atMost) : undefined);
    if (route) statePaths.push({ ...route, disk });
    return waits.worst;
  });
  const cost = ({ states, loopStart }: StatePath): number => states.length + (loopStart === undefined ? graph.size : 0);
  const [best] = statePaths.sort((a, b) => cost(a) - cost(b));
  return { worst, witness: best && { ...graph.pathThrough(best.states, best.loopStart), disk: best.disk } };
}
