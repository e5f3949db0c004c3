import { createHash } from 'node:crypto';
import { createReadStream, existsSync, readFileSync, statSync } from 'node:fs';
import { fileError } from '../../formats/file-error.ts';
import { isFile } from '../../node/files.ts';
import { modulesOf } from '../../node/inputs.ts';
import { packageFile } from '../../node/shipped.ts';

export const digestOf = (value: unknown): string => createHash('sha256').update(JSON.stringify(value)).digest('hex');

let build: string | undefined;

/** The package's version and a hash of its sources. Two copies of Spindle give the same results if this is the same. */
export function buildName(): string {
  if (build !== undefined) return build;
  const { version } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string };
  const digest = packageFile('dist', '.digest');
  return (build = existsSync(digest) ? `${version}+${readFileSync(digest, 'utf8').slice(0, 12)}` : version);
}

export interface FileDigest {
  readonly sha256: string;
  readonly bytes: number;
}

const known = new Map<string, { readonly stamp: string; readonly digest: FileDigest }>();

/** A file is read again only when its size or its times have changed. */
export async function fileDigest(path: string): Promise<FileDigest> {
  if (!isFile(path)) throw fileError(path, 'there is no such file. Check the path.');
  const { size, mtimeMs, ctimeMs } = statSync(path);
  const stamp = `${size} ${mtimeMs} ${ctimeMs}`;
  const earlier = known.get(path);
  if (earlier?.stamp === stamp) return earlier.digest;
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  const digest = { sha256: hash.digest('hex'), bytes: size };
  known.set(path, { stamp, digest });
  return digest;
}

/** Of a script and of the modules that it imports by a relative path. */
export async function scriptDigest(script: string): Promise<string> {
  const digests = [];
  for (const module of modulesOf(script)) digests.push((await fileDigest(module)).sha256);
  return digestOf(digests);
}
