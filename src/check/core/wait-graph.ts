import { PARTY_BITS, type Hop, type StateGraph } from './graph.ts';
import { IntList } from './int-list.ts';

/** A way through the state graph from its initial state. For a lasso, the last step returns to the state before `loopStart`. */
export interface Route {
  readonly hops: readonly Hop[];
  readonly loopStart?: number;
}

/** Where a waiting request is. Places count from 0, and a request's place never rises. */
export interface Line {
  readonly places: number;
  waits(state: number, place: number): boolean;
  /** The request's place after a step; −1 if its wait has ended. */
  after(place: number, from: number, edge: number, to: number): number;
}

/** What a wait is measured in. All figures are whole numbers, or infinite. */
export interface Measure {
  weight(from: number, edge: number): number;
  /** Whether the step that ends the wait counts. */
  readonly countsLastStep: boolean;
  /** The clocks of a state that cannot run for ever, those that a step ends, and the most that can pass while one runs. */
  running(state: number): readonly number[];
  ended(edge: number): readonly number[];
  within(clock: number): number;
}

/** Once a lasso is known, the search for a shorter one ends after visiting this many states. */
const LASSO_EFFORT = 200_000;

const ENDLESS = 2 ** 31 - 1;

/**
 * The state graph as one waiting request sees it. A node is a state and the request's place in line. The worst wait is the
 * heaviest path. A cycle with weight is starvation, unless some clock runs all through its strongly connected component:
 * that clock must run out, and so bounds the stay. The places are solved one after another, from the front.
 */
export class WaitGraph {
  worst = 0;
  lasso: Route | undefined = undefined;
  private readonly graph: StateGraph;
  private readonly line: Line;
  private readonly measure: Measure;
  /** By place and state: `~n`, where n is the most that can still pass before the wait ends. */
  private readonly remaining: Int32Array[] = [];
  /** For the place that is being solved: by state, the number of its component if that starves. */
  private starving: Int32Array | undefined = undefined;

  /** `spare` has arrays of the graph's size to use, and gets those that were made. */
  constructor(graph: StateGraph, line: Line, measure: Measure, wantsLasso: boolean, spare: Int32Array[]) {
    this.graph = graph;
    this.line = line;
    this.measure = measure;
    for (let place = 0; place < line.places; place++) {
      this.remaining[place] = spare[place]?.fill(0) ?? (spare[place] = new Int32Array(graph.size));
      this.starving = undefined;
      this.solve(place);
      if (this.starving && wantsLasso) this.shortenLasso(place, this.starving);
    }
    if (this.worst === ENDLESS) this.worst = Infinity;
  }

  /** A path on which one request waits for more than `limit`, which must be below `worst`. */
  routeExceeding(limit: number): Route {
    const starts = this.remaining.map((layer) => layer.findIndex((left) => ~left > limit));
    const start = Math.min(...starts.filter((state) => state >= 0));
    const { hops } = this.shortest(
      { state: start, place: starts.indexOf(start), weight: 0, clocks: [] },
      ({ state, place, weight }) => weight + ~this.remaining[place]![state]! > limit,
      ({ weight }) => weight > limit,
      Infinity,
    );
    return { hops: [...this.graph.stemTo(start), ...hops!] };
  }

  /**
   * Tarjan's algorithm, without recursion, with the heaviest paths found on the way. While a state is open, its cell is the
   * lowest position in `open`, from 1, that it is known to reach.
   */
  private solve(place: number): void {
    const { graph, line, measure, remaining } = this;
    const cells = remaining[place]!;
    const firstEdge = graph.firstEdge.items;
    const edges = graph.edges.items;
    const open = new IntList();
    /** For each caller: its position in `open`, its next edge, its heaviest way out, and whether it has met a heavy cycle. */
    const calls = new IntList();

    for (let root = 0; root < graph.size; root++) {
      if (cells[root] !== 0 || !line.waits(root, place)) continue;
      let [state, position, edge, most, isCyclic] = [root, 1, firstEdge[root]!, 0, 0];
      open.push(root);
      cells[root] = 1;
      for (;;) {
        if (edge < firstEdge[state + 1]!) {
          const to = edges[edge]! >>> PARTY_BITS;
          const next = line.after(place, state, edge, to);
          const cell = next < 0 ? ~0 : remaining[next]![to]!;
          if (cell === 0) {
            // The edge comes up again once its target has been searched.
            calls.push(position);
            calls.push(edge);
            calls.push(most);
            calls.push(isCyclic);
            open.push((state = to));
            cells[to] = position = open.length;
            edge = firstEdge[to]!;
            most = isCyclic = 0;
            continue;
          }
          const weight = next < 0 && !measure.countsLastStep ? 0 : measure.weight(state, edge);
          if (cell < 0) most = Math.max(most, Math.min(ENDLESS, weight + ~cell));
          else {
            if (cell < cells[state]!) cells[state] = cell;
            if (weight > 0) isCyclic = 1;
          }
          edge++;
          continue;
        }
        if (cells[state] === position) {
          if (isCyclic)
            most = Math.min(ENDLESS, most + this.stayIn(open.items.subarray(position - 1, open.length), place));
          while (open.length >= position) cells[open.items[--open.length]!] = ~most;
          if (most > this.worst) this.worst = most;
          most = isCyclic = 0;
        }
        if (calls.length === 0) break;
        isCyclic |= calls.items[--calls.length]!;
        most = Math.max(most, calls.items[--calls.length]!);
        edge = calls.items[--calls.length]!;
        position = calls.items[--calls.length]!;
        state = open.items[position - 1]!;
      }
    }
  }

  /** The most that can pass inside a component with a heavy cycle. Its members are the open states that it reaches. */
  private stayIn(members: Int32Array, place: number): number {
    const { graph, line, measure } = this;
    let clocks = measure.running(members[0]!);
    for (let member = 0; member < members.length && clocks.length > 0; member++) {
      const from = members[member]!;
      for (let edge = graph.firstEdge.at(from); edge < graph.firstEdge.at(from + 1); edge++) {
        const to = graph.targetOf(edge);
        if (line.after(place, from, edge, to) === place && this.remaining[place]![to]! > 0)
          clocks = this.stillRunning(clocks, edge);
      }
    }
    if (clocks.length > 0) return Math.min(...clocks.map((clock) => measure.within(clock)));
    this.starving ??= new Int32Array(graph.size);
    for (const member of members) this.starving[member] = members[0]! + 1;
    return Infinity;
  }

  private stillRunning(clocks: readonly number[], edge: number): readonly number[] {
    const ended = clocks.length === 0 ? clocks : this.measure.ended(edge);
    return ended.length === 0 ? clocks : clocks.filter((clock) => !ended.includes(clock));
  }

  /** Tries the states of starving components as the loop's start, the nearest to the initial state first. */
  private shortenLasso(place: number, componentOf: Int32Array): void {
    for (let start = 0, effort = 0; start < this.graph.size && effort < LASSO_EFFORT; start++) {
      if (componentOf[start] === 0) continue;
      const stemLength = this.graph.statesTo(start).length - 1;
      // Of two lassos of one length, the one with the shorter loop is easier to follow.
      const mayTie = stemLength > (this.lasso?.loopStart ?? 0);
      const room = (this.lasso?.hops.length ?? Infinity) - stemLength - (mayTie ? 0 : 1);
      if (room < 1 && mayTie) return;
      const loop = this.shortest(
        { state: start, place, weight: 0, clocks: this.measure.running(start) },
        (node) => node.place === place && componentOf[node.state] === componentOf[start],
        ({ state, weight, clocks }) => state === start && weight > 0 && clocks.length === 0,
        room,
        1,
      );
      effort += loop.visited;
      if (loop.hops) this.lasso = { hops: [...this.graph.stemTo(start), ...loop.hops], loopStart: stemLength };
    }
  }

  /** Breadth-first over nodes, with the weight counted up to `maxWeight`. */
  private shortest(
    start: Node,
    isAllowed: (node: Node) => boolean,
    isGoal: (node: Node) => boolean,
    maxSteps: number,
    maxWeight = Infinity,
  ): { hops?: Hop[]; visited: number } {
    const { graph, line, measure } = this;
    const keyOf = ({ state, place, weight, clocks }: Node): string => `${state} ${place} ${weight} ${clocks.join()}`;
    const queue: Visit[] = [{ node: start, steps: 0, edge: -1 }];
    const seen = new Set([keyOf(start)]);
    for (const visit of queue) {
      if (isGoal(visit.node)) {
        const hops: Hop[] = [];
        for (let at = visit; at.before; at = at.before) hops.push([at.before.node.state, at.edge]);
        return { hops: hops.reverse(), visited: queue.length };
      }
      if (visit.steps === maxSteps) continue;
      const { state: from, place, weight, clocks } = visit.node;
      for (let edge = graph.firstEdge.at(from); edge < graph.firstEdge.at(from + 1); edge++) {
        const state = graph.targetOf(edge);
        const node = {
          state,
          place: line.after(place, from, edge, state),
          weight: Math.min(maxWeight, weight + measure.weight(from, edge)),
          clocks: this.stillRunning(clocks, edge),
        };
        if (node.place < 0 || !isAllowed(node) || seen.has(keyOf(node))) continue;
        seen.add(keyOf(node));
        queue.push({ node, steps: visit.steps + 1, edge, before: visit });
      }
    }
    return { visited: queue.length };
  }
}

interface Node {
  readonly state: number;
  readonly place: number;
  readonly weight: number;
  /** Those that have run ever since the start, which a loop must end. */
  readonly clocks: readonly number[];
}

interface Visit {
  readonly node: Node;
  readonly steps: number;
  readonly edge: number;
  readonly before?: Visit;
}
