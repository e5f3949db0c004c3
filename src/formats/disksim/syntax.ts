import { quoted } from '../../common/printable.ts';
import { fileError } from '../file-error.ts';

export interface Place {
  readonly file: string;
  readonly line: number;
}

export type Value = Word | List | Block | Include;

export interface Word extends Place {
  readonly kind: 'word';
  readonly text: string;
}

interface List extends Place {
  readonly kind: 'list';
  readonly items: Value[];
}

export interface Block extends Place {
  readonly kind: 'block';
  /** In lower case. */
  readonly type: string;
  readonly name: string | undefined;
  readonly entries: Entry[];
}

export interface Entry extends Place {
  readonly key: string;
  value: Value;
}

/** `source FILE`, which stands for that file's content. */
export interface Include extends Place {
  readonly kind: 'include';
  readonly path: string;
}

/** `instantiate [..] as NAME`. */
export interface Instance extends Place {
  readonly kind: 'instance';
  readonly of: string;
}

export type Statement = Block | Include | Instance;

export const errorAt = ({ file, line }: Place, problem: string): Error => fileError(file, problem, line);

const MAX_NESTING = 32;

const WORD = /[^\s,;{}[\]="]+|"[^"\n]*"/y;
const DECIMAL_COMMA = /[+-]?\d+,\d+(?:e[+-]?\d+)?/iy;
const KEY = /[^=,;{}\n]+=/y;
const BLOCK_HEAD = /([a-z_]\w*)(?:[ \t]+([^\s,;{}[\]=]+))?\s*\{/iy;
const COMMENT = /#.*/g;

/** How the first statement of a parameter file begins. */
export const FIRST_STATEMENT = /^[ \t]*(?:(?:disksim|dm)_\w+(?:[ \t]+[^\s{]+)?\s*\{|source[ \t]+\S+[ \t]*$)/im;

export const withoutComments = (text: string): string => text.replace(COMMENT, '');

/** DiskSim's parameter language (Bucy et al. 2008, section 3). The commas between entries may be left out. */
class Parser {
  private at = 0;
  private line = 1;
  private readonly file: string;
  private readonly text: string;
  /** In a list, 3,81 is two numbers, unless the file shows elsewhere that it writes numbers so. */
  private readonly hasDecimalCommas: boolean;

  constructor(file: string, text: string) {
    this.file = file;
    this.text = withoutComments(text);
    this.hasDecimalCommas = /=[ \t]*[+-]?\d+,\d/.test(this.text);
  }

  statements(): Statement[] {
    const statements: Statement[] = [];
    this.skipTitle();
    while (this.next() !== undefined) {
      const place = this.place;
      const block = this.block(0);
      const word = block ? '' : this.word('a block such as disksim_disk NAME { … }');
      if (block) statements.push(block);
      else if (/^source$/i.test(word)) statements.push(this.include(place));
      else if (/^instantiate$/i.test(word)) statements.push(this.instance(place));
      else if (/^topology$/i.test(word)) this.skipTopology();
      else
        throw errorAt(place, `${quoted(word)} begins no statement. Expected a block, source, instantiate or topology.`);
    }
    return statements;
  }

  private get place(): Place {
    return { file: this.file, line: this.line };
  }

  private skipTitle(): void {
    const start = this.text.search(FIRST_STATEMENT);
    if (start > 0 && !/[={}[\]]/.test(this.text.slice(0, start))) this.advance(start);
  }

  private advance(to: number): void {
    for (; this.at < to; this.at++) if (this.text[this.at] === '\n') this.line++;
  }

  /** The next character that is neither white space nor a separator. */
  private next(): string | undefined {
    let to = this.at;
    while (to < this.text.length && /[\s,;]/.test(this.text[to]!)) to++;
    this.advance(to);
    return this.text[to];
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.advance(pattern.lastIndex);
    return match;
  }

  private unexpected(wanted: string): Error {
    const [rest = ''] = this.text.slice(this.at, this.at + 80).split('\n');
    return errorAt(this.place, `expected ${wanted}, but found ${rest === '' ? 'the end of the file' : quoted(rest)}.`);
  }

  private word(wanted: string): string {
    this.next();
    const match = this.take(WORD);
    if (match === null) throw this.unexpected(wanted);
    return match[0].replaceAll('"', '');
  }

  private include(place: Place): Include {
    return { kind: 'include', ...place, path: this.word('the name of a file after "source"') };
  }

  private instance(place: Place): Instance {
    this.value(0, false);
    if (!/^as$/i.test(this.word('"as"'))) throw errorAt(place, 'write instantiate [ NAMES ] as BLOCK.');
    return { kind: 'instance', ...place, of: this.word('the name of a block') };
  }

  private skipTopology(): void {
    while (this.next() !== '[') this.word('the devices of a topology, in [ ]');
    this.value(0, false);
  }

  private value(depth: number, isInList: boolean): Value {
    const first = this.next();
    const place = this.place;
    if (depth > MAX_NESTING) throw errorAt(place, `blocks and lists nest deeper than the limit of ${MAX_NESTING}.`);
    if (first === '[') return this.list(depth);
    const block = this.block(depth);
    if (block) return block;
    const decimal = !isInList || this.hasDecimalCommas ? this.take(DECIMAL_COMMA) : null;
    const text = decimal?.[0].replace(',', '.') ?? this.word('a value');
    return /^source$/i.test(text) ? this.include(place) : { kind: 'word', ...place, text };
  }

  private list(depth: number): List {
    const list: List = { kind: 'list', ...this.place, items: [] };
    this.at++;
    while (!this.closes(list, ']')) list.items.push(this.value(depth + 1, true));
    return list;
  }

  private block(depth: number): Block | undefined {
    const place = this.place;
    const [, type, name] = this.take(BLOCK_HEAD) ?? [];
    if (type === undefined) return undefined;
    const block: Block = { kind: 'block', ...place, type: type.toLowerCase(), name, entries: [] };
    while (!this.closes(block, '}')) {
      const keyPlace = this.place;
      const key = this.take(KEY)?.[0].slice(0, -1).trim().replace(/\s+/g, ' ');
      if (key === undefined) throw this.unexpected('NAME = VALUE, or the } that ends the block');
      if (/^[ \t]*[,;}]/.test(this.text.slice(this.at, this.at + 80)))
        throw errorAt(keyPlace, `${quoted(key)} has no value.`);
      block.entries.push({ ...keyPlace, key, value: this.value(depth + 1, false) });
    }
    return block;
  }

  private closes(opened: Place, bracket: string): boolean {
    const next = this.next();
    if (next === undefined) {
      throw errorAt(
        opened,
        `the file ends before the ${bracket} that closes what opens here. Check that it was copied in full.`,
      );
    }
    if (next === bracket) this.at++;
    return next === bracket;
  }
}

export const parseStatements = (file: string, text: string): Statement[] => new Parser(file, text).statements();
