import type { z } from 'zod';
import { firstProblem, isSection, section, type Refuse } from '../common/fields.ts';
import type { FileReader } from '../formats/file-reader.ts';
import { describedModel } from './disks-schema.ts';
import { KnownKeys, respelled } from './key-case.ts';
import { description, version } from './schema.ts';
import { refuser } from './source.ts';
import { yamlSource } from './yaml-source.ts';

export type DescribedModel = z.output<typeof describedModel>;

const heading = section({ version, description });

/** Any other file that `disks.model` names is DiskSim's. */
export const isSheetFile = (path: string): boolean => /\.(ya?ml|json)(\.gz)?$/i.test(path);

/** A file with the keys that `disks.model` may have, as `spindle calibrate` writes it. `refuse` names its lines. */
export async function readSheetFile(
  files: FileReader,
  path: string,
): Promise<{ model: DescribedModel; refuse: Refuse }> {
  const source = respelled(await yamlSource(files, path), new KnownKeys([heading, describedModel]));
  const refuse = refuser(source);
  if (!isSection(source.content) || source.content['kind'] === undefined)
    throw refuse([], 'this is not a drive file, which has a "kind" such as datasheet or flash, and that kind\'s keys');
  const { version: given, description: text, ...keys } = source.content;
  const { error } = heading.safeParse({ version: given, description: text });
  const parsed = describedModel.safeParse(keys);
  if (error ?? parsed.error) throw firstProblem((error ?? parsed.error)!, refuse);
  return { model: parsed.data!, refuse };
}
