import { raidArray, resync, stripeCache, stripeUpdate } from '../../../machines/index.ts';
import type { Move } from '../core/findings.ts';
import { LiveNetwork } from '../core/live-network.ts';
import type { StepNotes, StoredModel, Timing } from '../core/model.ts';
import { noRules } from '../core/network.ts';
import { StateStore } from '../core/state-store.ts';
import { TabledNetwork } from '../core/tabled-network.ts';
import { ListTable } from '../core/tuple-table.ts';

import { environment } from './environment.ts';
import { ArrayWorld, positionOf, ROWS, type ArrayState, type Happening, type SmallArray } from './world.ts';

export const SHIPPED_CHARTS = { raidArray, resync, stripeCache, stripeUpdate };

const TRUSTED = new Set<unknown>([environment, ...Object.values(SHIPPED_CHARTS)]);
const CHANGING_INPUTS = new Set(['members', 'spares', 'scrubFrom', 'failures', 'resets', 'scrubs']);

/** The array, the stripe cache, the resync, the environment and the stripes. */
const ACTORS = 4 + ROWS;

const INPUT = -1;
const MAX_DISKS = 16;

/**
 * What a wait may count on: that each timer runs out, and that each operation ends. They are the clocks of the search.
 * Nothing says how soon, so a wait that ends has no bound.
 */
class Fairness implements Timing {
  readonly hasInstantSteps = false;
  /** The clock that the last step ended, or `INPUT`. */
  ended = INPUT;
  private readonly world: ArrayWorld;
  private readonly lists = new ListTable();

  constructor(world: ArrayWorld) {
    this.world = world;
  }

  clockOf(happening: Happening): number {
    if (happening.type === 'TIMER') return Number(happening.actor === 'resync');
    if (happening.type !== 'END') return INPUT;
    const { owner, diskIndex } = this.world.view.environment.context.operations[happening.position]!;
    return 2 + (owner + this.world.parties) * MAX_DISKS + diskIndex;
  }

  step(): number {
    return this.ended - INPUT;
  }

  notesOf(step: number): StepNotes {
    return { isInput: step === 0, takesNoTime: false, ended: step === 0 ? [] : [step + INPUT], vacated: [] };
  }

  running(): number {
    return this.world.ownHappenings().reduce((list, each) => this.lists.append(list, this.clockOf(each)), 0);
  }

  clocksOf(running: number): readonly number[] {
    return this.lists.itemsOf(running);
  }

  hasWork(): boolean {
    return this.world.hasWork();
  }

  mustEnd(): boolean {
    return true;
  }

  servicesWithin(): number {
    return Infinity;
  }
}

/** For the exhaustive search. */
export class StoredArray extends ArrayWorld<TabledNetwork> implements StoredModel<ArrayState> {
  readonly timing = new Fairness(this);
  private readonly store: StateStore;
  /** Those of the state that was loaded last, from which every move is tried. */
  private known: readonly Happening[] = [];
  private loaded = -1;

  constructor(small: SmallArray) {
    const rules = { ...noRules(), isTrusted: (chart: unknown) => TRUSTED.has(chart), changingInputs: CHANGING_INPUTS };
    super(small, new TabledNetwork(rules, ACTORS, false), rules);
    this.store = new StateStore(this.network.words, []);
  }

  override happeningOf(move: Move): Happening {
    return this.known[positionOf(move)]!;
  }

  override take(move: Move): void {
    this.timing.ended = this.timing.clockOf(this.happeningOf(move));
    super.take(move);
  }

  save(): number {
    return this.store.save();
  }

  load(state: number): void {
    this.store.load(state);
    if (state !== this.loaded) this.known = this.happenings();
    this.loaded = state;
  }

  close(): void {
    this.store.close();
  }

  growthProblem(): string | undefined {
    return this.network.growthProblem;
  }

  endsAtViolation(): boolean {
    return true;
  }
}

/** For the replay of a counterexample, on XState's own interpreter. */
export class LiveArray extends ArrayWorld<LiveNetwork> {
  constructor(small: SmallArray) {
    const rules = noRules();
    super(small, new LiveNetwork('xstate', rules), rules);
  }

  describe(): string {
    return this.network.describe();
  }
}
