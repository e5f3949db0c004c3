import { InputError } from '../../common/errors.ts';
import type { Move, Progress } from './findings.ts';

/** Some actors with no clock, in one state, and the rules for what may happen next. `View` is what properties see. */
export interface Model<View> {
  readonly view: View;
  /** How many parties can wait for service. They count from 0. */
  readonly parties: number;
  moves(): Move[];
  /** What it throws is a violation of safety. */
  take(move: Move): void;
  /** The name of a safety property that the present state breaks. */
  violation(): string | undefined;
  /** The party that is being served, or −1. A wait is counted in services, which begin when this leaves −1. */
  served(): number;
}

/** A model that can be put in any state that it has been in, as an exhaustive search needs. */
export interface StoredModel<View> extends Model<View> {
  /** The number of the present state. States are numbered in the order they are first saved. */
  save(): number;
  load(state: number): void;
}

/** A model that only goes forward, as random walks and replays need. */
export interface LiveModel<View> extends Model<View> {
  /** Equal for two moments exactly if an exhaustive search would count them as one state. */
  describe(): string;
  /** The party to which a move brings new work, or −1. */
  arrivalAt(move: Move): number;
}

export interface StateProperty<View> {
  readonly kind: 'always' | 'sometimes';
  readonly test: (view: View) => boolean;
}

export interface WaitProperty<View> {
  readonly kind: 'wait';
  /** How many of a party's requests wait. They must leave in the order they came, and no step may both add and remove. */
  readonly waiting: (view: View, party: number) => number | boolean;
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

export function lineLength<View>({ waiting }: WaitProperty<View>, view: View, party: number): number {
  const length = Number(waiting(view, party));
  if (length !== (length & 0xff))
    throw new InputError(`a wait's "waiting" must give a whole number from 0 to 255, not ${length}`);
  return length;
}
