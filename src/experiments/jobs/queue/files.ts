import { linkSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Redis } from 'ioredis';
import { fileError } from '../../../formats/file-error.ts';
import { digestOf, fileDigest, type FileDigest } from '../../trials/digest.ts';
import { mirrored, type Recipe } from '../../trials/recipe.ts';
import { KEEP_SECONDS, QUEUE } from './protocol.ts';

// A job names its files by hash. Redis holds each file once, in chunks, and a worker fetches each once.

const CHUNK_BYTES = 4 * 2 ** 20;

function* chunkKeys({ sha256, bytes }: FileDigest): Generator<[key: string, offset: number]> {
  for (let offset = 0; offset < bytes; offset += CHUNK_BYTES)
    yield [`${QUEUE.prefix}:file:${sha256}:${offset / CHUNK_BYTES}`, offset];
}

/** Sends the chunks that Redis lacks, and renews the others. */
export async function sendFile(redis: Redis, path: string, digest: FileDigest): Promise<void> {
  for (const [key, offset] of chunkKeys(digest)) {
    if (await redis.expire(key, KEEP_SECONDS)) continue;
    if ((await fileDigest(path)).sha256 !== digest.sha256)
      throw fileError(path, 'the file changed while the study ran. Put it back, or use another folder.');
    const file = await open(path);
    const { buffer, bytesRead } = await file
      .read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, offset)
      .finally(() => file.close());
    await redis.set(key, buffer.subarray(0, bytesRead), 'EX', KEEP_SECONDS);
  }
}

/** A worker's copies, in a temporary folder. */
export class FileCache {
  private readonly folder = mkdtempSync(join(tmpdir(), 'spindle-worker-'));
  private readonly mirrors = new Set<string>();
  private readonly fetched = new Set<string>();
  private readonly redis: Redis;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(redis: Redis) {
    this.redis = redis;
  }

  /** A folder with the files laid out as on the sender's machine, so that includes work; undefined if Redis lacks one. */
  mirrorOf(files: Recipe['files']): Promise<string | undefined> {
    const mirror = this.turn.then(() => this.layOut(files));
    this.turn = mirror.catch(() => {});
    return mirror;
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  private async layOut(files: Recipe['files']): Promise<string | undefined> {
    const mirror = join(this.folder, digestOf(files).slice(0, 16));
    if (this.mirrors.has(mirror)) return mirror;
    rmSync(mirror, { recursive: true, force: true });
    for (const [path, digest] of Object.entries(files)) {
      const copy = await this.fetch(digest);
      if (copy === undefined) return undefined;
      mkdirSync(dirname(mirrored(mirror, path)), { recursive: true });
      linkSync(copy, mirrored(mirror, path));
    }
    this.mirrors.add(mirror);
    return mirror;
  }

  private async fetch(digest: FileDigest): Promise<string | undefined> {
    const copy = join(this.folder, digestOf(digest));
    if (this.fetched.has(copy)) return copy;
    const file = await open(copy, 'w');
    try {
      for (const [key] of chunkKeys(digest)) {
        const chunk = await this.redis.getBuffer(key);
        if (chunk === null) return undefined;
        await file.appendFile(chunk);
      }
    } finally {
      await file.close();
    }
    if ((await fileDigest(copy)).sha256 === digest.sha256) return (this.fetched.add(copy), copy);
    // Without the damaged chunks, the sender sends them again.
    for (const [key] of chunkKeys(digest)) await this.redis.del(key);
    return undefined;
  }
}
