import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isSection } from '../../common/fields.ts';
import { printable } from '../../common/printable.ts';
import { fileError } from '../../formats/file-error.ts';
import { writeWhole } from '../../node/output-file.ts';
import type { Answer } from '../jobs/figures.ts';
import { buildName, digestOf } from '../trials/digest.ts';

const FORMAT = 'spindle-study';
const FOLDER_VERSION = 1;
const MANIFEST = 'study.json';
const OURS = [MANIFEST, 'runs', 'plots', 'results.csv', 'summary.csv', 'report.html'];
const ELSEWHERE = 'Name another folder with --out, or remove this one.';

const CAUSES: Readonly<Record<string, string>> = {
  EEXIST: 'a file is in the way',
  ENOTDIR: 'a file is in the way',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the drive is read-only',
  ENOSPC: 'the drive is full',
  EDQUOT: 'your quota on the drive is used up',
  ENAMETOOLONG: 'its name is too long',
  ENOENT: 'that place takes no new folders',
};

function readJson(path: string): Record<string, unknown> | undefined {
  try {
    const content: unknown = JSON.parse(readFileSync(path, 'utf8'));
    return isSection(content) ? content : undefined;
  } catch {
    return undefined;
  }
}

/** One level at a time, because Node's recursive `mkdir` reports a read-only or full drive as ENOENT. */
function makeLevels(path: string): void {
  const parent = dirname(path);
  if (parent !== path && !existsSync(parent)) makeLevels(parent);
  try {
    mkdirSync(path);
  } catch (error) {
    if (!existsSync(path) || !statSync(path).isDirectory()) throw error;
  }
}

export function makeFolder(path: string): void {
  try {
    makeLevels(path);
  } catch (error) {
    const code = String((error as NodeJS.ErrnoException).code);
    throw fileError(path, `the folder cannot be made: ${CAUSES[code] ?? code}. Name another place.`);
  }
}

/** Refuses a folder that holds anything of ours but this very study. It returns the Spindle that began it, if any has. */
function checkFolder(folder: string, id: string): string | undefined {
  if (folder === '') throw fileError('""', 'the name of the folder is empty. Name one with --out.');
  const present = OURS.find((name) => existsSync(join(folder, name)));
  if (present === undefined) return undefined;
  const manifest = readJson(join(folder, MANIFEST));
  const refuse = (problem: string): Error => fileError(folder, `${problem}. ${ELSEWHERE}`);
  if (manifest?.['format'] !== FORMAT)
    throw refuse(`the folder holds ${present}, which is no part of a study that Spindle can read`);
  if (manifest['version'] !== FOLDER_VERSION)
    throw refuse(`the folder's format is not version ${FOLDER_VERSION}, so it needs another version of Spindle`);
  if (manifest['id'] !== id)
    throw refuse(
      'the folder holds a different study: the scenario, a file that it reads, the points or the seeds differ',
    );
  return String(manifest['spindle']);
}

/** A study's folder. Each run is a file, written whole as soon as it is over. */
export class Store {
  private readonly folder: string;
  private readonly id: string;
  private readonly madeBy: string;
  private writing: Promise<unknown> = Promise.resolve();

  /** `id` tells one study from another. Nothing is written yet. */
  constructor(folder: string, id: string) {
    this.madeBy = checkFolder(folder, id) ?? buildName();
    this.folder = folder;
    this.id = id;
  }

  /** What to tell the user if another build of Spindle began the folder. Its runs are kept all the same. */
  get warning(): string | undefined {
    if (this.madeBy === buildName()) return undefined;
    const builds = `Spindle ${printable(this.madeBy)} began it, and this is ${buildName()}`;
    return `warning: ${printable(this.folder)}: ${builds}. Its stored runs are kept; remove the folder to run them again.`;
  }

  async create(): Promise<void> {
    makeFolder(this.folder);
    const manifest = { format: FORMAT, version: FOLDER_VERSION, spindle: this.madeBy, id: this.id };
    await this.write(MANIFEST, `${JSON.stringify(manifest, undefined, 2)}\n`);
    for (const name of ['runs', 'plots']) makeFolder(join(this.folder, name));
  }

  /** A file that is missing, damaged or another job's counts as not done. */
  read(name: string, job: string): Answer | undefined {
    const stored = readJson(join(this.folder, 'runs', `${name}.json`));
    const isSound = stored?.['job'] === job && stored['check'] === digestOf(stored['answer'] ?? null);
    return isSound ? (stored['answer'] as Answer) : undefined;
  }

  keep(name: string, job: string, at: object, answer: Answer): Promise<void> {
    const stored = { version: FOLDER_VERSION, at, job, check: digestOf(answer), answer };
    return this.write(join('runs', `${name}.json`), `${JSON.stringify(stored)}\n`);
  }

  /** Writes the tables, the page and the plots, and clears away what a killed process left. */
  async publish(files: ReadonlyMap<string, string>): Promise<void> {
    for (const [name, content] of files) await this.write(name, content);
    for (const part of ['', 'runs', 'plots']) {
      for (const name of readdirSync(join(this.folder, part)))
        if (/^\.spindle-.*\.tmp$/.test(name)) rmSync(join(this.folder, part, name), { force: true });
    }
  }

  /** One at a time, because each write watches for signals. */
  private write(name: string, content: string): Promise<void> {
    const written = this.writing.then(() => writeWhole(join(this.folder, name), [], (write) => write(content)));
    this.writing = written.catch(() => {});
    return written;
  }
}
