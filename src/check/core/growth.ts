import { grouped } from '../../common/printable.ts';
import type { LocalState } from './local-state.ts';
import { pathText } from './values.ts';

/** A set of nine disks as the bits of a number has more, and is out of reach anyway. */
const MAX_VALUES = 300;
const MAX_LENGTH = 100;
const MAX_DELAYED_EVENTS = 8;
/** Each keeps its context on the JavaScript heap. */
const MAX_LOCAL_STATES = 1_000_000;

/** Watches one actor for a state that grows without bound, which no search could finish. */
export class Growth {
  /** Why the search should stop, if it should. */
  problem: string | undefined = undefined;
  private readonly actor: string;
  private readonly mayGuess: boolean;
  private readonly values = new Map<string, Set<number>>();
  private readonly texts = new Map<string, Set<string>>();
  private localStates = 0;

  /** Without `mayGuess`, only a lack of memory stops the search. */
  constructor(actor: string, mayGuess: boolean) {
    this.actor = actor;
    this.mayGuess = mayGuess;
  }

  noteNumber(path: readonly (string | number)[], value: number): void {
    if (!this.mayGuess) return;
    const name = pathText(path).replace(/\[\d+\]/g, '[…]');
    if (!this.values.has(name)) this.values.set(name, new Set());
    const most = path.at(-1) === 'length' ? MAX_LENGTH : MAX_VALUES;
    if (this.values.get(name)!.add(value).size > most)
      this.problem ??= `${name} of ${this.actor} has taken over ${most} values, and seems to grow without bound. Cap it, or keep it out of the context`;
  }

  noteState({ timers }: LocalState, parts: readonly (readonly [string, string])[]): void {
    const delayed = timers.filter(({ isDelayed }) => isDelayed);
    if (this.mayGuess && delayed.length > MAX_DELAYED_EVENTS)
      this.problem ??= `${this.actor} has over ${MAX_DELAYED_EVENTS} delayed events waiting at once, the last a ${delayed.at(-1)!.event.type}. Cancel those that are no longer needed`;
    if (++this.localStates < 0.99 * MAX_LOCAL_STATES) return;
    for (const [path, text] of parts) this.texts.set(path, (this.texts.get(path) ?? new Set()).add(text));
    if (this.localStates < MAX_LOCAL_STATES) return;
    const [mostVaried] = [...this.texts].sort(([, a], [, b]) => b.size - a.size);
    this.problem ??= `${this.actor} has been in ${grouped(MAX_LOCAL_STATES)} states, which differ most in ${mostVaried?.[0]}`;
  }
}
