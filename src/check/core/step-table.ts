const ENTRY = 4;

/** From (local state, stimulus) to two numbers. It is on the path of every event of a search, so it is one flat array. */
export class StepTable {
  /** An entry is the local state plus one, or 0 if it is empty; the stimulus; and the two numbers. */
  entries = new Int32Array(64 * ENTRY);
  private size = 0;

  /** Where the two numbers are in `entries`, or −1. */
  find(local: number, stimulus: number): number {
    const at = this.placeOf(local, stimulus);
    return this.entries[at] === 0 ? -1 : at + 2;
  }

  add(local: number, stimulus: number, first: number, second: number): number {
    if (++this.size * ENTRY > 0.7 * this.entries.length) {
      const old = this.entries;
      this.entries = new Int32Array(2 * old.length);
      for (let at = 0; at < old.length; at += ENTRY)
        if (old[at] !== 0) this.put(old[at]! - 1, old[at + 1]!, old[at + 2]!, old[at + 3]!);
    }
    return this.put(local, stimulus, first, second);
  }

  *all(): Generator<[local: number, stimulus: number, first: number, second: number]> {
    const { entries } = this;
    for (let at = 0; at < entries.length; at += ENTRY)
      if (entries[at] !== 0) yield [entries[at]! - 1, entries[at + 1]!, entries[at + 2]!, entries[at + 3]!];
  }

  private put(local: number, stimulus: number, first: number, second: number): number {
    const at = this.placeOf(local, stimulus);
    const { entries } = this;
    entries[at] = local + 1;
    entries[at + 1] = stimulus;
    entries[at + 2] = first;
    entries[at + 3] = second;
    return at + 2;
  }

  private placeOf(local: number, stimulus: number): number {
    const { entries } = this;
    const mask = entries.length - 1;
    const hash = Math.imul(Math.imul(local, 0x9e3779b1) + stimulus, 0x85ebca6b);
    let at = ((hash ^ (hash >>> 15)) * ENTRY) & mask;
    while (entries[at] !== 0 && (entries[at] !== local + 1 || entries[at + 1] !== stimulus)) at = (at + ENTRY) & mask;
    return at;
  }
}
