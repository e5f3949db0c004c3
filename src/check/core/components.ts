import type { StateGraph } from './graph.ts';
import { IntList } from './int-list.ts';

interface Subgraph {
  hasState(state: number): boolean;
  hasEdge(from: number, to: number): boolean;
}

/**
 * Tarjan's strongly connected components, without recursion. Returns each state's component, numbered from −1
 * downward, or 0 for a state outside the subgraph. `close` gets each component after all those that it can reach.
 */
export function components(
  graph: StateGraph,
  subgraph: Subgraph,
  close: (members: Int32Array, component: Int32Array) => void,
): Int32Array {
  const firstEdge = graph.firstEdge.items;
  const targets = graph.targets.items;
  // While a state is open, its entry is the lowest place in `open`, from 1, that it is known to reach.
  const marks = new Int32Array(graph.size);
  const open = new IntList();
  /** Pairs of a state's place in `open` and its next edge. */
  const calls = new IntList();
  let closed = 0;
  const enter = (state: number): void => {
    open.push(state);
    calls.push((marks[state] = open.length));
    calls.push(firstEdge[state]!);
  };

  for (let root = 0; root < graph.size; root++) {
    if (marks[root] === 0 && subgraph.hasState(root)) enter(root);
    while (calls.length > 0) {
      const place = calls.at(calls.length - 2);
      const state = open.at(place - 1);
      const edge = calls.at(calls.length - 1);
      if (edge < firstEdge[state + 1]!) {
        const target = targets[edge]!;
        const isInside = subgraph.hasEdge(state, target);
        // The edge comes up again once its target has been searched.
        if (isInside && marks[target] === 0) enter(target);
        else {
          if (isInside && marks[target]! > 0) marks[state] = Math.min(marks[state]!, marks[target]!);
          calls.items[calls.length - 1]!++;
        }
        continue;
      }
      calls.length -= 2;
      if (marks[state]! < place) continue;
      closed--;
      for (let index = place - 1; index < open.length; index++) marks[open.at(index)] = closed;
      close(open.items.subarray(place - 1, open.length), marks);
      open.length = place - 1;
    }
  }
  return marks;
}
