import { PARTY_MASK, StateGraph } from './graph.ts';
import { IntList } from './int-list.ts';
import {
  isByPlace,
  MAX_PLACES,
  placeAfter,
  type Durations,
  type StepNotes,
  type StoredModel,
  type WaitProperty,
} from './model.ts';
import { TupleTable } from './tuple-table.ts';
import type { Line, Measure } from './wait-graph.ts';

// A state's label is these two words, and then the line of each wait for each party.
const RUNNING = 0;
const HAS_WORK = 1;
const LINES = 2;

const NO_CLOCKS: readonly number[] = [];

/** Times are rounded up to this, so that half an hour fits in a word. */
export const TIME_UNIT_NS = 1000;

function remembering<Value>(valueOf: (key: number) => Value): (key: number) => Value {
  const known: Value[] = [];
  return (key) => (known[key] ??= valueOf(key));
}

/** The state graph with all that the waits need to know of each state, so that no state is loaded a second time. */
export class LabelledGraph<View> extends StateGraph {
  private readonly source: StoredModel<View>;
  private readonly waits: readonly WaitProperty<View>[];
  private readonly labels: TupleTable;
  private readonly labelOf = new IntList();
  private readonly notesOf: (step: number) => StepNotes;
  private lengths: Uint8Array | undefined = undefined;

  constructor(model: StoredModel<View>, waits: readonly WaitProperty<View>[]) {
    super(model);
    this.source = model;
    this.waits = waits;
    this.labels = new TupleTable(LINES + waits.length * model.parties);
    this.notesOf = remembering((step) => model.timing!.notesOf(step));
  }

  /** To be called with the model in each state, in their order. */
  label(): void {
    const { view, parties, timing } = this.source;
    const { key } = this.labels;
    if (timing) {
      key[RUNNING] = timing.running();
      key[HAS_WORK] = Number(timing.hasWork());
    }
    let word = LINES;
    for (const { waiting } of this.waits)
      for (let party = 0; party < parties; party++) key[word++] = waiting(view, party);
    this.labelOf.push(this.labels.intern());
  }

  /** It is good until the next call. */
  lineOf(wait: WaitProperty<View>, party: number): Line {
    const word = LINES + this.waits.indexOf(wait) * this.source.parties + party;
    const lines = Int32Array.from({ length: this.labels.size }, (_, label) => this.labels.word(label, word));
    const labelOf = this.labelOf.items;
    if (lines.some(isByPlace)) {
      const all = lines.reduce((sum, line) => sum | line) & ((1 << MAX_PLACES) - 1);
      const waits = (state: number, place: number): boolean => ((lines[labelOf[state]!]! >> place) & 1) === 1;
      const after = (place: number, _: number, edge: number, to: number): number => {
        const next = placeAfter(place, this.notesAt(edge).vacated[party] ?? 0);
        return next >= 0 && waits(to, next) ? next : -1;
      };
      return { places: 32 - Math.clz32(all), waits, after };
    }
    const lengths = (this.lengths ??= new Uint8Array(this.size));
    for (let state = 0; state < lengths.length; state++) lengths[state] = lines[labelOf[state]!]!;
    return {
      places: lines.reduce((longest, length) => Math.max(longest, length)),
      waits: (state, place) => lengths[state]! > place,
      after: (place, from, _, to) => Math.max(-1, place - Math.max(0, lengths[from]! - lengths[to]!)),
    };
  }

  /** All unfinished work as one request, which gives up at any input. */
  get work(): Line {
    const waits = (state: number): boolean => this.labels.word(this.labelOf.at(state), HAS_WORK) === 1;
    return { places: 1, waits, after: (_, __, edge, to) => (waits(to) && !this.notesAt(edge).isInput ? 0 : -1) };
  }

  /** One instant as a wait, which ends with any step that may take time. */
  get instant(): Line {
    return { places: 1, waits: () => true, after: (_, __, edge) => (this.notesAt(edge).takesNoTime ? 0 : -1) };
  }

  /** Every step counts. If time passes, every clock ends. */
  inSteps(timePasses: boolean): Measure {
    return {
      weight: () => 1,
      countsLastStep: false,
      ...this.clocks(
        () => 0,
        () => timePasses,
      ),
    };
  }

  /** Those of `ownParty` do not count; −1 makes all count. */
  inServices(ownParty: number): Measure {
    const edges = this.edges.items;
    const weight = (_: number, edge: number): number => {
      const party = (edges[edge]! & PARTY_MASK) - 1;
      return party >= 0 && party !== ownParty ? 1 : 0;
    };
    return { weight, countsLastStep: false, ...this.clocks((clock) => this.source.timing!.servicesWithin(clock)) };
  }

  inTime(durations: Durations): Measure {
    const units = (timeNs: number): number => Math.ceil(timeNs / TIME_UNIT_NS);
    const ofStep = remembering((step) => units(durations.stepNs(this.notesOf(step))));
    const ofStay = remembering((running) => units(durations.stayNs(this.source.timing!.clocksOf(running))));
    return {
      weight: (from, edge) => ofStep(this.steps.at(edge)) + ofStay(this.runningAt(from)),
      countsLastStep: true,
      ...this.clocks((clock) => units(durations.whileNs(clock))),
    };
  }

  private clocks(
    within: Measure['within'],
    mustEnd = (clock: number): boolean => this.source.timing!.mustEnd(clock),
  ): Pick<Measure, 'running' | 'ended' | 'within'> {
    const { timing } = this.source;
    const bounded = remembering((running) => timing?.clocksOf(running).filter(mustEnd) ?? NO_CLOCKS);
    return { running: (state) => bounded(this.runningAt(state)), ended: (edge) => this.notesAt(edge).ended, within };
  }

  private runningAt(state: number): number {
    return this.labels.word(this.labelOf.at(state), RUNNING);
  }

  private notesAt(edge: number): StepNotes {
    return this.notesOf(this.steps.at(edge));
  }
}
