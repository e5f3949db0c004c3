import { TupleTable } from './tuple-table.ts';

/** Words that tend to change together, such as the local states of one disk's actors. */
export interface WordGroup {
  readonly indices: readonly number[];
  /** It has fewer than 65,536 values, so two such groups share one word of a state. */
  readonly isNarrow?: boolean;
}

const NARROW = 0xffff;

/** Numbers the states of an array of words. A state is kept whole, as the numbers of its groups' values. */
export class StateStore {
  private readonly words: Int32Array;
  private readonly groups: readonly {
    readonly indices: Int32Array;
    readonly values: TupleTable;
    readonly column: number;
    readonly shift: number;
    readonly mask: number;
  }[];
  private readonly states: TupleTable;
  /** The state that was loaded last, its words and its key. A step leaves most groups as they were. */
  private loaded = -1;
  private readonly loadedWords: Int32Array;
  private readonly loadedKey: Int32Array;

  /** The words that no group names make one more, which may be narrow too. */
  constructor(words: Int32Array, groups: readonly WordGroup[], isRestNarrow = false) {
    const named = new Set(groups.flatMap(({ indices }) => indices));
    const all: WordGroup[] = [
      ...groups,
      { indices: [...words.keys()].filter((index) => !named.has(index)), isNarrow: isRestNarrow },
    ];
    const narrowCount = all.filter(({ isNarrow }) => isNarrow).length;
    let [halves, columns] = [0, Math.ceil(narrowCount / 2)];
    this.groups = all.map(({ indices, isNarrow }) => ({
      indices: Int32Array.from(indices),
      values: new TupleTable(indices.length),
      ...(isNarrow
        ? { column: halves >> 1, shift: 16 * (halves++ & 1), mask: NARROW }
        : { column: columns++, shift: 0, mask: -1 }),
    }));
    this.words = words;
    this.states = new TupleTable(columns);
    this.loadedWords = new Int32Array(words.length).fill(-1);
    this.loadedKey = new Int32Array(columns);
  }

  /** The number of the present state. States are numbered in the order they are first saved. */
  save(): number {
    const { words, loadedWords, loadedKey, groups } = this;
    const { key } = this.states;
    for (let column = 0; column < key.length; column++) key[column] = loadedKey[column]!;
    for (let group = 0; group < groups.length; group++) {
      const { indices, values, column, shift, mask } = groups[group]!;
      let same = 0;
      while (same < indices.length && words[indices[same]!] === loadedWords[indices[same]!]) same++;
      if (same === indices.length) continue;
      for (let word = 0; word < indices.length; word++) values.key[word] = words[indices[word]!]!;
      const value = indices.length === 1 ? values.key[0]! : values.intern();
      if ((value & mask) !== value) throw new RangeError('a narrow group of words has too many values');
      key[column] = (key[column]! & ~(mask << shift)) | (value << shift);
    }
    return this.states.intern();
  }

  load(state: number): void {
    const { words, loadedWords, loadedKey, groups, states } = this;
    if (state !== this.loaded) {
      for (let group = 0; group < groups.length; group++) {
        const { indices, values, column, shift, mask } = groups[group]!;
        const value = (states.word(state, column) >>> shift) & mask;
        if (this.loaded >= 0 && value === ((loadedKey[column]! >>> shift) & mask)) continue;
        for (let word = 0; word < indices.length; word++)
          loadedWords[indices[word]!] = indices.length === 1 ? value : values.word(value, word);
      }
      for (let column = 0; column < loadedKey.length; column++) loadedKey[column] = states.word(state, column);
      this.loaded = state;
    }
    for (let index = 0; index < words.length; index++) words[index] = loadedWords[index]!;
  }

  /** Frees the memory that `save` needs. */
  close(): void {
    this.states.close();
  }
}
