import { messageOf } from '../../common/errors.ts';
import type { Move, Path, Progress } from './findings.ts';
import { IntList } from './int-list.ts';
import type { StoredModel } from './model.ts';

const STATES_BETWEEN_REPORTS = 1 << 14;

/** The reachable states in breadth-first order, and the steps between them. Which move a step was is not kept. */
export class StateGraph {
  /** The successors of state s are targets[firstEdge[s] … firstEdge[s + 1]). */
  readonly firstEdge = new IntList();
  readonly targets = new IntList();
  /** By state, the party that is being served, or −1. */
  readonly served = new IntList();
  /** The first state that breaks a safety property or from which a machine throws. Neither is followed further. */
  unsafe: { state: number; broken?: string; move?: Move; thrown?: string } | undefined = undefined;
  reachedLimit = false;
  private readonly parents = new IntList();
  private readonly model: StoredModel<unknown>;

  constructor(model: StoredModel<unknown>) {
    this.model = model;
  }

  get size(): number {
    return this.parents.length;
  }

  /** `visit` is called with the model in each state, once. */
  explore(maxStates: number, visit: (state: number) => void, report: (progress: Progress) => void): void {
    const { model, firstEdge, targets } = this;
    this.discover(-1);
    for (let state = 0; state < this.size; state++) {
      if (state % STATES_BETWEEN_REPORTS === 0) report({ phase: 'exploring', states: this.size });
      firstEdge.push(targets.length);
      model.load(state);
      visit(state);
      const broken = model.violation();
      if (broken !== undefined) this.unsafe ??= { state, broken };
      else if (this.size > maxStates) this.reachedLimit = true;
      else for (const move of model.moves()) this.follow(state, move);
    }
    firstEdge.push(targets.length);
  }

  /** The states on a shortest way from the initial state to `state`, both included. */
  stemTo(state: number): number[] {
    const states = [];
    for (let at = state; at >= 0; at = this.parents.at(at)) states.push(at);
    return states.reverse();
  }

  /** Finds again the moves that lead through `states`. */
  pathThrough(states: readonly number[], loopStart?: number): Path {
    const moves = states.slice(1).map((target, index) => {
      const from = states[index]!;
      this.model.load(from);
      return this.model.moves().find((move) => this.tryTake(from, move) === undefined && this.model.save() === target)!;
    });
    return { moves, loopStart };
  }

  private follow(state: number, move: Move): void {
    const thrown = this.tryTake(state, move);
    if (thrown === undefined) this.targets.push(this.discover(state));
    else this.unsafe ??= { state, move, thrown };
  }

  /** Returns what a machine threw, if one did. */
  private tryTake(state: number, move: Move): string | undefined {
    this.model.load(state);
    try {
      this.model.take(move);
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  }

  private discover(parent: number): number {
    const state = this.model.save();
    if (state === this.size) {
      this.parents.push(parent);
      this.served.push(this.model.served());
    }
    return state;
  }
}
