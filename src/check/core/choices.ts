import type { Move } from './findings.ts';

/** A model's own moves are below this. What a move has above it says how the choices within that move fall. */
export const MOVES = 2 ** 21;
/** The ways in which the choices of one move may fall. */
export const VARIANTS = 2 ** 31;

export const baseOf = (move: Move): Move => move % MOVES;

/** The choices that come up while a move is taken, such as a deadline that a chart reads for the first time. */
export class Choices {
  private move: Move = 0;
  private left = 0;
  private readonly counts: number[] = [];

  /** Returns the model's own move. */
  begin(move: Move): Move {
    this.move = move;
    if (this.counts.length > 0) this.counts.length = 0;
    this.left = move < MOVES ? 0 : Math.floor(move / MOVES);
    return move < MOVES ? move : baseOf(move);
  }

  /** One of `count` alternatives, from 0. */
  pick(count: number): number {
    const picked = this.left % count;
    this.left = Math.floor(this.left / count);
    this.counts.push(count);
    return picked;
  }

  /** The move that was taken last, with its choices falling in the next way; undefined after the last way. */
  nextVariant(): Move | undefined {
    const { counts, move } = this;
    if (counts.length === 0) return undefined;
    let place = counts.reduce((product, count) => product * count);
    if (place > VARIANTS) throw new RangeError('one step makes too many choices');
    for (const count of counts.toReversed()) {
      const kept = Math.floor(move / MOVES) % place;
      place /= count;
      if (Math.floor(kept / place) < count - 1) return baseOf(move) + (kept + place) * MOVES;
    }
    return undefined;
  }
}
