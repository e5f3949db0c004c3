import { isSection } from '../../common/fields.ts';
import { fileError } from '../file-error.ts';
import type { FileReader } from '../file-reader.ts';
import { parseJson } from '../json.ts';
import { readText } from '../text.ts';

const MAX_BYTES = 256 * 2 ** 20;

export type Section = Readonly<Record<string, unknown>>;

export const sectionOf = (value: unknown): Section => (isSection(value) ? value : {});

/** One report of fio's. */
export interface FioDocument {
  readonly line: number;
  readonly globalOptions: Section;
  readonly jobs: readonly Section[];
  /** The kernel's names of the devices that were used. */
  readonly devices: readonly string[];
}

/** Just after the brace that closes the one at `start`, or the end of the text. */
function endOfObject(text: string, start: number): number {
  let [depth, isInString] = [0, false];
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (isInString && character === '\\') at++;
    else if (character === '"') isInString = !isInString;
    else if (!isInString && character === '{') depth++;
    else if (!isInString && character === '}' && --depth === 0) return at + 1;
  }
  return text.length;
}

/** fio prints a figure that is no number as C does, which is not JSON. */
const withNulls = (json: string): string =>
  json.replace(/(?<=[^\\]":[ \t]{0,8})[-+]?(?:nan|inf(?:inity)?)(?=[ \t]*[,}\r\n])/gi, 'null');

const listOf = (value: unknown): Section[] => (Array.isArray(value) ? value.map(sectionOf) : []);

function documentOf(content: Section, line: number): FioDocument | undefined {
  // A run with --client has its jobs under another key, and ends with their sum.
  const jobs = listOf(content['jobs'] ?? content['client_stats']).filter((job) => job['jobname'] !== 'All clients');
  const devices = listOf(content['disk_util']).flatMap(({ name }) => (typeof name === 'string' ? name : []));
  return jobs.length === 0 ? undefined : { line, globalOptions: sectionOf(content['global options']), jobs, devices };
}

/** With --status-interval fio also reports on a run as it goes, and its last report has it all. */
const isInterim = ({ jobs }: FioDocument): boolean => jobs.some(({ eta }) => typeof eta === 'number' && eta > 0);

const namesIn = ({ jobs }: FioDocument): string =>
  JSON.stringify(jobs.map((job) => [job['jobname'], job['job options']]));

/** The reports in a file. fio writes its warnings and its other formats around them, and runs may have been appended. */
export async function readFioDocuments(files: FileReader, path: string): Promise<FioDocument[]> {
  const text = await readText(files, path, MAX_BYTES);
  const documents: FioDocument[] = [];
  const opening = /\{\s*"/g;
  let [line, counted] = [1, 0];
  for (let found = opening.exec(text); found !== null; found = opening.exec(text)) {
    for (; counted < found.index; counted++) if (text[counted] === '\n') line++;
    opening.lastIndex = endOfObject(text, found.index);
    const document = documentOf(
      sectionOf(await parseJson(path, withNulls(text.slice(found.index, opening.lastIndex)), line)),
      line,
    );
    if (document === undefined) continue;
    const last = documents.at(-1);
    if (last && isInterim(last) && namesIn(last) === namesIn(document)) documents.pop();
    documents.push(document);
  }
  if (documents.length > 0) return documents;
  const isOtherFormat = /^Run status group|^\d;fio-|\(groupid=\d/m.test(text);
  throw fileError(
    path,
    `${isOtherFormat ? "this is fio's output in another format than JSON" : 'this holds no JSON report of fio with a job in it'}. Run fio with --output-format=json.`,
  );
}
