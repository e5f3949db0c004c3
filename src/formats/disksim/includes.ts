import { basename, dirname, isAbsolute, join, resolve } from 'pathe';
import { InputError } from '../../common/errors.ts';
import { printable, quoted } from '../../common/printable.ts';
import { sizeText } from '../file-error.ts';
import type { FileReader } from '../file-reader.ts';
import { readText } from '../text.ts';
import { errorAt, parseStatements, type Block, type Include, type Instance, type Place, type Value } from './syntax.ts';

/** For a drive's files together. */
export const MAX_DRIVE_BYTES = 4 * 2 ** 20;
const MAX_FILES = 64;

export interface FileText {
  readonly file: string;
  readonly text: string;
}

/** The files that a name may mean: as written, packed, or, after a trip through another system, in other letter case. */
function candidates(files: FileReader, from: string, name: string): string[] {
  const written = name.replaceAll('\\', '/');
  const path = isAbsolute(written) ? written : join(dirname(from), written);
  const spellings = [path, `${path}.gz`];
  const found = spellings.find((spelling) => files.status(spelling) !== undefined);
  if (found !== undefined) return [found];
  const wanted = spellings.map((spelling) => basename(spelling).toLowerCase());
  const entries = files.list(dirname(path));
  // A worker on another machine has copies of the files, and no such folder.
  if (entries === undefined) return spellings;
  const other = entries.sort().find((entry) => wanted.includes(entry.toLowerCase()));
  return other === undefined ? [path] : [join(dirname(path), other)];
}

/** Reads a parameter file and all that it includes, within the limits. */
export class DriveFiles {
  /** In the order in which they were read. */
  readonly paths: string[] = [];
  private length = 0;
  private readonly files: FileReader;

  constructor(files: FileReader) {
    this.files = files;
  }

  async statements(file: string): Promise<(Block | Instance)[]> {
    this.paths.push(file);
    return this.expand({ file, text: await readText(this.files, file, MAX_DRIVE_BYTES) }, []);
  }

  /** The file that a parameter names. */
  async named(place: Place, name: string): Promise<FileText> {
    if (this.paths.length === MAX_FILES)
      throw errorAt(place, `the drive includes more than the limit of ${MAX_FILES} files.`);
    let problem: string | undefined;
    for (const file of candidates(this.files, place.file, name)) {
      let text;
      try {
        text = await readText(this.files, file, MAX_DRIVE_BYTES);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        problem ??= error.message;
        continue;
      }
      this.paths.push(file);
      this.length += text.length;
      if (this.length <= MAX_DRIVE_BYTES) return { file, text };
      throw errorAt(place, `the included files are larger in all than the limit of ${sizeText(MAX_DRIVE_BYTES)}.`);
    }
    throw errorAt(place, `cannot include ${problem}`);
  }

  private async expand({ file, text }: FileText, outer: readonly string[]): Promise<(Block | Instance)[]> {
    const chain = [...outer, file];
    const expanded: (Block | Instance)[][] = [];
    for (const statement of parseStatements(file, text)) {
      if (statement.kind === 'block') await this.fill(statement, chain);
      expanded.push(statement.kind === 'include' ? await this.include(statement, chain) : [statement]);
    }
    return expanded.flat();
  }

  private async include(include: Include, chain: readonly string[]): Promise<(Block | Instance)[]> {
    const included = await this.named(include, include.path);
    const start = chain.findIndex((file) => resolve(file) === resolve(included.file));
    if (start < 0) return this.expand(included, chain);
    const cycle = [...chain.slice(start), included.file].map((file) => printable(basename(file))).join(' → ');
    throw errorAt(include, `the files include one another in a circle (${cycle}). Remove this "source".`);
  }

  /** The value with its includes replaced. */
  private async fill(value: Value, chain: readonly string[]): Promise<Value> {
    if (value.kind === 'include') {
      const [block, ...more] = await this.include(value, chain);
      if (block?.kind === 'block' && more.length === 0) return block;
      throw errorAt(value, `${quoted(value.path)} stands for a value, so it must hold exactly one block.`);
    }
    if (value.kind === 'block') {
      for (const entry of value.entries)
        if (entry.value.kind !== 'word') entry.value = await this.fill(entry.value, chain);
    }
    if (value.kind === 'list') {
      for (const [index, item] of value.items.entries())
        if (item.kind !== 'word') value.items[index] = await this.fill(item, chain);
    }
    return value;
  }
}
