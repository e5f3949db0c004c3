import type { Move, Path, Progress } from './findings.ts';
import { IntList } from './int-list.ts';
import type { StoredModel } from './model.ts';

const STATES_BETWEEN_REPORTS = 1 << 14;
const STATES_BETWEEN_LOOKS = 1 << 8;

/** An edge is one word: its target above these bits, and in them the party whose service it starts, plus one. */
export const PARTY_BITS = 5;
export const PARTY_MASK = (1 << PARTY_BITS) - 1;

/** A step through the graph: the state that it leaves, and the index of its edge. */
export type Hop = readonly [from: number, edge: number];

/** The reachable states in breadth-first order, and the steps between them. Which move a step was is not kept. */
export class StateGraph {
  /** The edges of state s are edges[firstEdge[s] … firstEdge[s + 1]). */
  readonly firstEdge = new IntList();
  readonly edges = new IntList();
  /** By edge, the number of its notes, if the model has timing. */
  readonly steps = new IntList();
  /** The first state that breaks a safety property or from which a machine throws. Neither is followed further. */
  unsafe: { state: number; broken?: string; move?: Move; thrown?: string } | undefined = undefined;
  reachedLimit = false;
  growthProblem: string | undefined = undefined;
  private readonly parents = new IntList();
  private readonly model: StoredModel<unknown>;

  constructor(model: StoredModel<unknown>) {
    this.model = model;
  }

  get size(): number {
    return this.parents.length;
  }

  targetOf(edge: number): number {
    return this.edges.items[edge]! >>> PARTY_BITS;
  }

  /** `visit` is called with the model in each state, once. */
  explore(maxStates: number, visit: (state: number) => void, report: (progress: Progress) => void): void {
    const { model, firstEdge, edges } = this;
    model.save();
    this.parents.push(-1);
    for (let state = 0; state < this.size; state++) {
      if (state % STATES_BETWEEN_REPORTS === 0) report({ phase: 'exploring', states: this.size });
      if (state < STATES_BETWEEN_REPORTS || state % STATES_BETWEEN_LOOKS === 0)
        this.growthProblem ??= model.growthProblem();
      firstEdge.push(edges.length);
      model.load(state);
      visit(state);
      const broken = model.violation();
      if (broken !== undefined) this.unsafe ??= { state, broken };
      else if (this.unsafe && model.endsAtViolation?.()) continue;
      else if (this.size > maxStates || this.growthProblem !== undefined) this.reachedLimit = true;
      else this.expand(state);
    }
    firstEdge.push(edges.length);
  }

  /** The states on a shortest way from the initial state to `state`, both included. */
  statesTo(state: number): number[] {
    const states = [];
    for (let at = state; at >= 0; at = this.parents.at(at)) states.push(at);
    return states.reverse();
  }

  stemTo(state: number): Hop[] {
    const states = this.statesTo(state);
    return states.slice(1).map((target, index) => {
      let edge = this.firstEdge.at(states[index]!);
      while (this.targetOf(edge) !== target) edge++;
      return [states[index]!, edge];
    });
  }

  /** Finds again the moves of these steps. */
  pathThrough(hops: readonly Hop[], loopStart?: number): Path {
    const { model } = this;
    const moves = hops.map(([from, edge]) => {
      const taken = [];
      model.load(from);
      for (const first of model.moves())
        for (let move: Move | undefined = first; move !== undefined; move = model.nextVariant())
          if (this.tryTake(from, move) === undefined) taken.push(move);
      return taken[edge - this.firstEdge.at(from)]!;
    });
    return { moves, loopStart };
  }

  private expand(state: number): void {
    const { model, edges, parents } = this;
    const isServing = model.served() >= 0;
    for (const first of model.moves()) {
      for (let move: Move | undefined = first; move !== undefined; move = model.nextVariant()) {
        const thrown = this.tryTake(state, move);
        if (thrown !== undefined) {
          this.unsafe ??= { state, move, thrown };
          continue;
        }
        const target = model.save();
        if (target === parents.length) parents.push(state);
        edges.push((target << PARTY_BITS) | ((model.begun?.() ?? (isServing ? -1 : model.served())) + 1));
        if (model.timing) this.steps.push(model.timing.step());
      }
    }
  }

  /** Returns what went wrong, if anything did. */
  private tryTake(state: number, move: Move): string | undefined {
    this.model.load(state);
    try {
      this.model.take(move);
      return undefined;
    } catch (error) {
      return this.model.violationOf(error);
    }
  }
}
