import { LRUCache } from 'lru-cache';
import type { Lookup } from '../../../machines/host/cache.ts';
import type { CachedBlocks, Peer } from '../../../machines/index.ts';
import type { Operation } from './operation.ts';
import { LogicalRequest } from './request.ts';
import type { Storage } from './storage.ts';

export interface CacheResult {
  /** Of the streams' reads after the warm-up. A read that joins another's is a hit. */
  readonly hitRatio: number;
  readonly hits: number;
  readonly misses: number;
  /** The share of its size that it holds. */
  readonly fill: number;
}

/** No movie has this many blocks. */
const BLOCKS_PER_MOVIE = 2 ** 32;

/** The streams' blocks in the host's memory. A block counts as there from the request that misses it. */
export class BlockCache implements CachedBlocks {
  private readonly blocks: LRUCache<number, true>;
  /** By block, the requests that wait for its read, the one that missed first. */
  private readonly waiting = new Map<number, LogicalRequest[]>();
  private readonly movieNumbers = new Map<unknown, number>();
  private readonly storage: Storage;
  private readonly self: Peer;
  private readonly warmupNs: number;
  private hits = 0;
  private misses = 0;
  private hasEvicted = false;

  constructor(bytes: number, storage: Storage, self: Peer, warmupNs: number) {
    this.blocks = new LRUCache({ maxSize: bytes });
    this.storage = storage;
    this.self = self;
    this.warmupNs = warmupNs;
  }

  /** Whether it has had to drop a block. */
  get hasFilled(): boolean {
    return this.hasEvicted;
  }

  lookUp(request: LogicalRequest): Lookup {
    const { blocks } = this;
    const key = this.keyOf(request);
    const isThere = blocks.get(key) === true;
    if (!isThere) {
      this.hasEvicted ||= blocks.calculatedSize + request.bytes > blocks.maxSize;
      blocks.set(key, true, { size: request.bytes });
    }
    const others = this.waiting.get(key);
    if (this.storage.clock.nowNs >= this.warmupNs) this[isThere ? 'hits' : 'misses']++;
    if (others !== undefined) others.push(request);
    else if (!isThere) this.waiting.set(key, [request]);
    return others !== undefined ? 'beingRead' : isThere ? 'hit' : 'miss';
  }

  readFor(request: LogicalRequest): { to: Peer; request: LogicalRequest | Operation } {
    const { storage } = this;
    const array = storage.arrayUnder(request.layout, request.file);
    if (array !== undefined) return { to: array, request };
    const operation = storage.nextOperation(request, this.self);
    return { to: operation.scheduler, request: operation };
  }

  fill(read: LogicalRequest | Operation, hasFailed: boolean): readonly LogicalRequest[] {
    const key = this.keyOf(read instanceof LogicalRequest ? read : read.parent!);
    const requests = this.waiting.get(key)!;
    this.waiting.delete(key);
    if (hasFailed) this.blocks.delete(key);
    return requests;
  }

  result(): CacheResult {
    const { hits, misses, blocks } = this;
    return { hitRatio: hits / (hits + misses || 1), hits, misses, fill: blocks.calculatedSize / blocks.maxSize };
  }

  private keyOf({ file, offset, layout }: LogicalRequest): number {
    const { movieNumbers } = this;
    if (!movieNumbers.has(file)) movieNumbers.set(file, movieNumbers.size);
    return movieNumbers.get(file)! * BLOCKS_PER_MOVIE + offset / layout.unitSectors;
  }
}
