import type { Findings, Path, Violation, WaitFinding } from './findings.ts';
import { LabelledGraph, TIME_UNIT_NS } from './labelled-graph.ts';
import { decisiveTests, waitsAmong, type CheckTask, type StoredModel, type WaitProperty } from './model.ts';
import { WaitGraph, type Line, type Route } from './wait-graph.ts';

/** Visits every reachable state, breadth first, so that counterexamples are short. */
export function searchExhaustively<View>(model: StoredModel<View>, task: CheckTask<View>, maxStates: number): Findings {
  const waits = waitsAmong(task);
  const graph = new LabelledGraph(
    model,
    waits.map(([, wait]) => wait),
  );
  const firstStates = new Map<string, number>();
  let undecided = decisiveTests(task);
  graph.explore(
    maxStates,
    (state) => {
      graph.label();
      for (const [name, isDecisive] of undecided) {
        if (!isDecisive(model.view)) continue;
        firstStates.set(name, state);
        undecided = undecided.filter(([other]) => other !== name);
      }
    },
    task.report,
  );
  model.close();
  const search = { task, model, graph, spare: [] };
  return {
    states: graph.size,
    isComplete: !graph.reachedLimit && !graph.unsafe,
    reachedLimit: graph.reachedLimit,
    growthProblem: graph.growthProblem,
    violation: violationIn(search),
    examples: new Map([...firstStates].map(([name, state]) => [name, pathTo(search, state)])),
    waits: new Map(waits.map(([name, wait]) => [name, boundWait(search, wait)])),
  };
}

interface Search<View> {
  readonly task: CheckTask<View>;
  readonly model: StoredModel<View>;
  readonly graph: LabelledGraph<View>;
  readonly spare: Int32Array[];
}

const pathTo = <View>({ graph }: Search<View>, state: number): Path => graph.pathThrough(graph.stemTo(state));

function violationIn<View>(search: Search<View>): Violation | undefined {
  const { model, graph, spare } = search;
  if (graph.unsafe) {
    const { state, move, broken, thrown } = graph.unsafe;
    return { path: { moves: [...pathTo(search, state).moves, ...(move === undefined ? [] : [move])] }, broken, thrown };
  }
  if (model.timing === undefined) return undefined;
  const loopIn = (line: Line, loop: Violation['loop']): Violation | undefined => {
    const { lasso } = new WaitGraph(graph, line, graph.inSteps(loop === 'work'), true, spare);
    return lasso && { path: graph.pathThrough(lasso.hops, lasso.loopStart), loop };
  };
  return (model.timing.hasInstantSteps ? loopIn(graph.instant, 'instant') : undefined) ?? loopIn(graph.work, 'work');
}

function boundWait<View>({ task, model, graph, spare }: Search<View>, wait: WaitProperty<View>): WaitFinding {
  const durations = model.timing?.durations;
  const routes: (Route & { party: number })[] = [];
  let worstTime = 0;
  const worst = Array.from({ length: model.parties }, (_, party) => {
    task.report({ phase: 'bounding waits', states: graph.size });
    const line = graph.lineOf(wait, party);
    const waits = new WaitGraph(graph, line, graph.inServices(wait.countsOwn ? -1 : party), true, spare);
    const { atMost = Infinity } = wait;
    const route = waits.lasso ?? (waits.worst > atMost ? waits.routeExceeding(atMost) : undefined);
    if (route) routes.push({ ...route, party });
    if (durations && line.places > 0) {
      const units = waits.lasso ? Infinity : new WaitGraph(graph, line, graph.inTime(durations), false, spare).worst;
      worstTime = Math.max(worstTime, units * TIME_UNIT_NS + durations.edgesNs);
    }
    return waits.worst;
  });
  const cost = ({ hops, loopStart }: Route): number => hops.length + (loopStart === undefined ? graph.size : 0);
  const [best] = routes.sort((a, b) => cost(a) - cost(b));
  return {
    worst,
    worstNs: durations && worstTime,
    witness: best && { ...graph.pathThrough(best.hops, best.loopStart), party: best.party },
  };
}
