import type { Update } from '../../../machines/array/vocabulary.ts';
import type { WaitingUpdates } from '../../../machines/index.ts';

/** The number of the band that an update lies in, if it may be joined with others of that band. */
export type BandOf = (update: Update) => number | undefined;

interface Entry {
  update: Update;
  readonly band: number | undefined;
}

/** Entries are dropped from the front of the list once this many have been taken. */
const COMPACT_AT = 1024;
/** A plan takes time in proportion to the square of an update's pieces. */
const MAX_PIECES = 1024;

/** An update joins the latest of its band if their rows meet, so it never passes one that it overlaps. */
export class UpdateQueue implements WaitingUpdates {
  private entries: (Entry | undefined)[] = [];
  private first = 0;
  private readonly latest = new Map<number, Entry>();
  private readonly bandOf: BandOf;

  constructor(bandOf: BandOf) {
    this.bandOf = bandOf;
  }

  get size(): number {
    return this.entries.length - this.first;
  }

  add(update: Update): void {
    const band = this.bandOf(update);
    const latest = band === undefined ? undefined : this.latest.get(band);
    if (latest !== undefined && canJoin(latest.update, update)) {
      latest.update = joined(latest.update, update);
      return;
    }
    const entry = { update, band };
    this.entries.push(entry);
    if (band !== undefined) this.latest.set(band, entry);
  }

  at(position: number): Update {
    return this.entries[this.first + position]!.update;
  }

  take(position: number): Update {
    const { entries, first } = this;
    const entry = entries[first + position]!;
    for (let index = first + position; index > first; index--) entries[index] = entries[index - 1];
    entries[this.first++] = undefined;
    if (this.first >= COMPACT_AT && this.first > this.size) [this.entries, this.first] = [entries.slice(this.first), 0];
    if (entry.band !== undefined && this.latest.get(entry.band) === entry) this.latest.delete(entry.band);
    return entry.update;
  }
}

const canJoin = (a: Update, b: Update): boolean =>
  a.kind === b.kind && a.from <= b.to && b.from <= a.to && a.pieces.length < MAX_PIECES;

const joined = (a: Update, b: Update): Update => ({
  kind: a.kind,
  from: Math.min(a.from, b.from),
  to: Math.max(a.to, b.to),
  chunk: undefined,
  pieces: [...a.pieces, ...b.pieces],
});
