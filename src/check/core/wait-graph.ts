import { components } from './components.ts';
import type { StateGraph } from './graph.ts';

/** A way through the state graph. For a lasso, `states[loopStart]` is also the last. */
export interface StatePath {
  readonly states: readonly number[];
  readonly loopStart?: number;
}

/** Once a lasso is known, the search for a shorter one ends after visiting this many states. */
const LASSO_EFFORT = 200_000;

/**
 * The state graph as one waiting request of one party sees it. A node is a state and the request's place in line, from
 * 1. An edge weighs 1 if it starts a service that counts. The worst wait is the heaviest path, and a cycle with weight
 * is starvation. A place in line never rises, so the places are solved one after another.
 */
export class WaitGraph {
  worst = 0;
  lasso: StatePath | undefined = undefined;
  private readonly graph: StateGraph;
  private readonly waiting: Uint8Array;
  private readonly ownParty: number;
  /** By place in line, less one, and state: the most services that can still start before the wait ends. */
  private readonly remaining: Float32Array[] = [];

  /** `waiting` is the length of the line in each state. Services of `ownParty` do not count; −1 makes all count. */
  constructor(graph: StateGraph, waiting: Uint8Array, ownParty: number) {
    this.graph = graph;
    this.waiting = waiting;
    this.ownParty = ownParty;
    const longestLine = waiting.reduce((longest, length) => Math.max(longest, length), 0);
    for (let place = 1; place <= longestLine; place++) this.solve(place);
  }

  /** A path on which one request waits for more than `services`, which must be below `worst`. */
  pathExceeding(services: number): StatePath {
    const starts = this.remaining.map((layer) => layer.findIndex((left) => left > services));
    const start = Math.min(...starts.filter((state) => state >= 0));
    const tail = this.shortest(
      [start, starts.indexOf(start) + 1, 0],
      ([state, place, weight]) => weight + this.remaining[place - 1]![state]! > services,
      ([, , weight]) => weight > services,
      Infinity,
    );
    return { states: [...this.graph.stemTo(start), ...tail.states!] };
  }

  private placeAfter(place: number, from: number, to: number): number {
    return place - Math.max(0, this.waiting[from]! - this.waiting[to]!);
  }

  private weight(from: number, to: number): number {
    const served = this.graph.served.items;
    return served[from]! < 0 && served[to]! >= 0 && served[to] !== this.ownParty ? 1 : 0;
  }

  private solve(place: number): void {
    const { graph, waiting } = this;
    const remaining = (this.remaining[place - 1] = new Float32Array(graph.size));
    const starving = new Set<number>();
    const subgraph = {
      hasState: (state: number) => waiting[state]! >= place,
      hasEdge: (from: number, to: number) => waiting[to]! >= waiting[from]!,
    };
    const componentOf = components(graph, subgraph, (members, component) => {
      let most = 0;
      for (const from of members) {
        for (let edge = graph.firstEdge.at(from); edge < graph.firstEdge.at(from + 1); edge++) {
          const to = graph.targets.at(edge);
          const next = this.placeAfter(place, from, to);
          if (next < 1) continue;
          if (next < place || component[to] !== component[from]) {
            most = Math.max(most, this.weight(from, to) + this.remaining[next - 1]![to]!);
          } else if (this.weight(from, to) > 0) {
            most = Infinity;
            starving.add(component[from]!);
          }
        }
      }
      for (const member of members) remaining[member] = most;
      this.worst = Math.max(this.worst, most);
    });
    if (starving.size > 0) this.shortenLasso(place, componentOf, starving);
  }

  /** Tries the states of starving components as the loop's start, the nearest to the initial state first. */
  private shortenLasso(place: number, componentOf: Int32Array, starving: ReadonlySet<number>): void {
    for (let start = 0, effort = 0; start < this.graph.size && effort < LASSO_EFFORT; start++) {
      if (!starving.has(componentOf[start]!)) continue;
      const stem = this.graph.stemTo(start);
      // Of two lassos of one length, the one with the shorter loop is easier to follow.
      const mayTie = stem.length - 1 > (this.lasso?.loopStart ?? 0);
      const room = (this.lasso?.states.length ?? Infinity) - stem.length - (mayTie ? 0 : 1);
      if (room < 1 && mayTie) return;
      const loop = this.shortest(
        [start, place, 0],
        ([state, next]) => next === place && componentOf[state] === componentOf[start],
        ([state, , weight]) => state === start && weight > 0,
        room,
        1,
      );
      effort += loop.visited;
      if (loop.states) this.lasso = { states: [...stem, ...loop.states], loopStart: stem.length - 1 };
    }
  }

  /** Breadth-first over (state, place, weight so far, counted up to `maxWeight`). The start is not among `states`. */
  private shortest(
    start: Node,
    isAllowed: (node: Node) => boolean,
    isGoal: (node: Node) => boolean,
    maxSteps: number,
    maxWeight = Infinity,
  ): { states?: number[]; visited: number } {
    const { graph } = this;
    const queue: Visit[] = [{ node: start, steps: 0 }];
    const seen = new Set([start.join()]);
    for (const visit of queue) {
      if (isGoal(visit.node)) {
        const states = [];
        for (let at = visit; at.before; at = at.before) states.push(at.node[0]);
        return { states: states.reverse(), visited: queue.length };
      }
      if (visit.steps === maxSteps) continue;
      const [from, place, weight] = visit.node;
      for (let edge = graph.firstEdge.at(from); edge < graph.firstEdge.at(from + 1); edge++) {
        const to = graph.targets.at(edge);
        const node: Node = [to, this.placeAfter(place, from, to), Math.min(maxWeight, weight + this.weight(from, to))];
        if (node[1] < 1 || !isAllowed(node) || seen.has(node.join())) continue;
        seen.add(node.join());
        queue.push({ node, steps: visit.steps + 1, before: visit });
      }
    }
    return { visited: queue.length };
  }
}

type Node = readonly [state: number, place: number, weight: number];

interface Visit {
  readonly node: Node;
  readonly steps: number;
  readonly before?: Visit;
}
