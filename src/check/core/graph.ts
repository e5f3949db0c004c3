import { messageOf } from '../../common/errors.ts';
import type { Move, Rules } from '../scsi/rules.ts';
import type { TabledWorld } from '../scsi/tabled-world.ts';
import type { Path, Progress } from './findings.ts';
import { IntList } from './int-list.ts';

const STATES_BETWEEN_REPORTS = 1 << 14;

/** The reachable states in breadth-first order, and the steps between them. Which choice a step was is not kept. */
export class StateGraph {
  /** The successors of state s are targets[firstEdge[s] … firstEdge[s + 1]). */
  readonly firstEdge = new IntList();
  readonly targets = new IntList();
  /** By state, the index of the disk whose data is on the bus, or −1. */
  readonly transferring = new IntList();
  /** The first state that breaks a safety property or from which a machine throws. Neither is followed further. */
  unsafe: { state: number; broken?: string; move?: Move; thrown?: string } | undefined = undefined;
  reachedLimit = false;
  private readonly parents = new IntList();
  private readonly world: TabledWorld;
  private readonly rules: Rules;

  constructor(world: TabledWorld, rules: Rules) {
    this.world = world;
    this.rules = rules;
  }

  get size(): number {
    return this.parents.length;
  }

  /** `visit` is called with the world in each state, once. */
  explore(maxStates: number, visit: (state: number) => void, report: (progress: Progress) => void): void {
    const { world, rules, firstEdge, targets } = this;
    this.discover(-1);
    for (let state = 0; state < this.size; state++) {
      if (state % STATES_BETWEEN_REPORTS === 0) report({ phase: 'exploring', states: this.size });
      firstEdge.push(targets.length);
      world.load(state);
      visit(state);
      const broken = rules.violation();
      if (broken !== undefined) this.unsafe ??= { state, broken };
      else if (this.size > maxStates) this.reachedLimit = true;
      else for (const move of rules.moves()) this.follow(state, move);
    }
    firstEdge.push(targets.length);
  }

  /** The states on a shortest way from the initial state to `state`, both included. */
  stemTo(state: number): number[] {
    const states = [];
    for (let at = state; at >= 0; at = this.parents.at(at)) states.push(at);
    return states.reverse();
  }

  /** Finds again the choices that lead through `states`. */
  pathThrough(states: readonly number[], loopStart?: number): Path {
    const moves = states.slice(1).map((target, index) => {
      const from = states[index]!;
      this.world.load(from);
      return this.rules.moves().find((move) => this.tryTake(from, move) === undefined && this.world.save() === target)!;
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
    this.world.load(state);
    try {
      this.rules.take(move);
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  }

  private discover(parent: number): number {
    const state = this.world.save();
    if (state === this.size) {
      this.parents.push(parent);
      this.transferring.push(this.rules.transferringDisk());
    }
    return state;
  }
}
