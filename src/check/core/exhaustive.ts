import type { Findings, Path, Violation, WaitFinding } from './findings.ts';
import { StateGraph } from './graph.ts';
import { decisiveTests, lineLength, waitsAmong, type CheckTask, type StoredModel, type WaitProperty } from './model.ts';
import { WaitGraph, type StatePath } from './wait-graph.ts';

/** Visits every reachable state, breadth first, so that counterexamples are short. */
export function searchExhaustively<View>(model: StoredModel<View>, task: CheckTask<View>, maxStates: number): Findings {
  const graph = new StateGraph(model);
  const firstStates = new Map<string, number>();
  const tests = decisiveTests(task);
  graph.explore(
    maxStates,
    (state) => {
      for (const [name, isDecisive] of tests) {
        if (!firstStates.has(name) && isDecisive(model.view)) firstStates.set(name, state);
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
    waits: new Map(waitsAmong(task).map(([name, wait]) => [name, boundWait(task, model, graph, wait)])),
  };
}

function boundWait<View>(
  task: CheckTask<View>,
  model: StoredModel<View>,
  graph: StateGraph,
  wait: WaitProperty<View>,
): WaitFinding {
  const waiting = new Uint8Array(graph.size);
  const statePaths: (StatePath & { party: number })[] = [];
  const worst = Array.from({ length: model.parties }, (_, party) => {
    task.report({ phase: 'bounding waits', states: graph.size });
    for (let state = 0; state < graph.size; state++) {
      model.load(state);
      waiting[state] = lineLength(wait, model.view, party);
    }
    const waits = new WaitGraph(graph, waiting, wait.countsOwn ? -1 : party);
    const { atMost = Infinity } = wait;
    const path = waits.lasso ?? (waits.worst > atMost ? waits.pathExceeding(atMost) : undefined);
    if (path) statePaths.push({ ...path, party });
    return waits.worst;
  });
  const cost = ({ states, loopStart }: StatePath): number => states.length + (loopStart === undefined ? graph.size : 0);
  const [best] = statePaths.sort((a, b) => cost(a) - cost(b));
  return { worst, witness: best && { ...graph.pathThrough(best.states, best.loopStart), party: best.party } };
}
