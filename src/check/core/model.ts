import type { Move, Progress } from './findings.ts';

/** Some actors with no clock, in one state, and the rules for what may happen next. `View` is what properties see. */
export interface Model<View> {
  readonly view: View;
  /** How many parties can wait for service: at most 31. They count from 0. */
  readonly parties: number;
  moves(): Move[];
  take(move: Move): void;
  /** The move that was taken last, with the choices within it falling in their next way, if there is one. */
  nextVariant(): Move | undefined;
  /** What `take` threw, in words, as a violation of safety. It throws again what is a refusal instead. */
  violationOf(thrown: unknown): string;
  /** The name of a safety property that the present state breaks. */
  violation(): string | undefined;
  /** The party that is being served, or −1. A wait is counted in services, which begin when this leaves −1. */
  served(): number;
  /** For a model whose services overlap, in place of that: the party whose service the last step began, or −1. */
  begun?(): number;
}

/** A model that can be put in any state that it has been in, as an exhaustive search needs. */
export interface StoredModel<View> extends Model<View> {
  /** The number of the present state. States are numbered in the order they are first saved. */
  save(): number;
  load(state: number): void;
  /** No more states will be saved. */
  close(): void;
  /** Why the search should stop before its limit, if it should. */
  growthProblem(): string | undefined;
  /** Whether nothing more is to be searched once safety is known to fail. */
  endsAtViolation?(): boolean;
  /** Without it, a search looks for no endless loop, and takes no timer to run out by itself. */
  readonly timing?: Timing;
}

/** What happened in one step, beyond the change of state. */
export interface StepNotes {
  /** It came from outside, as an arrival does, so nothing may count on it. */
  readonly isInput: boolean;
  /** It began with a timer whose delay is always 0. */
  readonly takesNoTime: boolean;
  /** The clocks that ran out or were cancelled. */
  readonly ended: readonly number[];
  /** By party, the places that were given up, one bit each. */
  readonly vacated: readonly number[];
}

/** What a search must know of a model's timers, which it calls clocks and knows by number. */
export interface Timing {
  /** The number of the last step's notes, and of the set of clocks that run in the present state. */
  step(): number;
  running(): number;
  notesOf(step: number): StepNotes;
  clocksOf(running: number): readonly number[];
  /** Whether any step so far may have taken no time. */
  readonly hasInstantSteps: boolean;
  /** Whether the present state has work that should end with no more input. */
  hasWork(): boolean;
  /** Whether a wait may count on a clock to run out, and the most services that can start until then, which may be infinite. */
  mustEnd(clock: number): boolean;
  servicesWithin(clock: number): number;
  readonly durations?: Durations;
}

/** Upper bounds on time. The time of any run is at most the sum of the first two over its steps, and `edgesNs`. */
export interface Durations {
  stepNs(notes: StepNotes): number;
  /** For each step out of a state with these clocks. */
  stayNs(running: readonly number[]): number;
  /** In place of that sum, for any steps during which one clock keeps running. */
  whileNs(clock: number): number;
  readonly edgesNs: number;
}

/** A model that only goes forward, as replays need. */
export interface ReplayedModel<View> extends Model<View> {
  /** Equal for two moments exactly if an exhaustive search would count them as one state. */
  describe(): string;
  /** The places of a party that the last step gave up, one bit each. */
  vacated?(party: number): number;
}

/** What random walks need as well. */
export interface LiveModel<View> extends ReplayedModel<View> {
  /** The party to which a move brings new work, or −1. */
  arrivalAt(move: Move): number;
  /** A moment, for `isFairSince`. */
  now(): number;
  /** Whether no timer that must run out in time has been armed ever since that moment. */
  isFairSince(moment: number): boolean;
}

export interface StateProperty<View> {
  readonly kind: 'always' | 'sometimes';
  readonly test: (view: View) => boolean;
}

export interface WaitProperty<View> {
  readonly kind: 'wait';
  /**
   * How many of a party's requests wait. They must leave in the order they came, and no step may both add and remove.
   * Where they may not, it is `placesOf` those that wait.
   */
  readonly waiting: (view: View, party: number) => number;
  /** Whether the party's own earlier services count too. */
  readonly countsOwn: boolean;
  /** Without this, any finite bound will do. */
  readonly atMost?: number | undefined;
}

export type Property<View> = StateProperty<View> | WaitProperty<View>;

/** What a search is to find out. */
export interface CheckTask<View> {
  readonly properties: ReadonlyMap<string, Property<View>>;
  readonly report: (progress: Progress) => void;
}

/** For each `always` and `sometimes` property, the test of a state that settles it. */
export function decisiveTests<View>({ properties }: CheckTask<View>): [string, (view: View) => boolean][] {
  return [...properties].flatMap(([name, property]) => {
    if (property.kind === 'wait') return [];
    return [[name, property.kind === 'always' ? (view: View) => !property.test(view) : property.test]];
  });
}

export function waitsAmong<View>({ properties }: CheckTask<View>): [string, WaitProperty<View>][] {
  return [...properties].filter((entry): entry is [string, WaitProperty<View>] => entry[1].kind === 'wait');
}

/** A party's requests have places from 0, oldest first. When one gives its place up, those behind it move up. */
export const MAX_PLACES = 30;
const BY_PLACE = 1 << MAX_PLACES;

export const placesOf = (places: readonly number[]): number =>
  places.reduce((line, place) => line | BY_PLACE | (1 << place), 0);

export const isByPlace = (line: number): boolean => line >= BY_PLACE;

/** Where the request of a place is after a step; −1 if it is gone. */
export function placeAfter(place: number, vacated: number): number {
  if ((vacated >> place) & 1) return -1;
  let after = place;
  for (let ahead = vacated & ((1 << place) - 1); ahead !== 0; ahead &= ahead - 1) after--;
  return after;
}
