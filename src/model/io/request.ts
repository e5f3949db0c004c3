import type { Peer, Request } from '../../../machines/index.ts';
import { addressOfPeer } from '../actors/actors.ts';
import type { Layout } from '../layout/layout.ts';

/** What a client asks for: a stretch of one file. The layout says where that lies. */
export interface IoSpec<File = unknown> {
  readonly client: Peer;
  readonly layout: Layout<File>;
  readonly file: File;
  /** From the start of the file, in sectors. */
  readonly offset: number;
  readonly bytes: number;
  readonly isWrite: boolean;
  /** Infinite for best-effort work. */
  readonly deadlineNs: number;
  /** The block's number in its stream; −1 if no stream asks. */
  readonly block: number;
  /** Only a request that the scenario placed itself may have one. */
  readonly name?: string | undefined;
  /** It comes from a load of `class: background`, for which nobody waits. */
  readonly isBackground?: boolean;
  /** It is a row of a block trace. */
  readonly isTraced?: boolean;
}

/** A logical request as observers see it. It ends when its disk operations have, of which it may have none or many. */
export interface RequestInfo extends Pick<IoSpec, 'client' | 'bytes' | 'isWrite' | 'deadlineNs' | 'block'> {
  /** Requests and operations are numbered together. On a plain layout a request has the id of its first operation. */
  readonly id: number;
  readonly issuedNs: number;
  readonly hasEnded: boolean;
  readonly hasFailed: boolean;
  /** Of its operations, those that its client has not had back. It is apart from the ledger's count. */
  readonly piecesAwaited: number;
}

/** The request that users' figures count. Only a volume manager is sent one; schedulers are sent its operations. */
export class LogicalRequest implements RequestInfo, Request {
  // One is made for every request, and `declare` spares each field a first store of undefined.
  declare readonly id: number;
  declare readonly client: Peer;
  /** The volume manager, if `isManaged`. */
  declare readonly scheduler: Peer;
  declare readonly isManaged: boolean;
  declare readonly layout: Layout<unknown>;
  declare readonly file: unknown;
  declare readonly offset: number;
  declare readonly bytes: number;
  declare readonly isWrite: boolean;
  declare readonly issuedNs: number;
  declare readonly deadlineNs: number;
  declare readonly block: number;
  declare readonly name: string | undefined;
  declare readonly isBackground: boolean;
  declare readonly isTraced: boolean;
  /** The part that has no operation yet, or on an array has not ended. A request of no bytes still takes a disk to its sector. */
  declare nextOffset: number;
  declare unmappedBytes: number;
  piecesAwaited = 0;
  // The ledger's accounts.
  unfinishedOperations = 0;
  /** The index of the disk whose operation for it ended last; −1 while none has. */
  lastDisk = -1;
  hasEnded = false;
  hasFailed = false;

  constructor(id: number, spec: IoSpec, issuedNs: number, volumeManager: Peer | undefined) {
    this.id = id;
    this.client = spec.client;
    this.scheduler = volumeManager ?? spec.client;
    this.isManaged = volumeManager !== undefined;
    this.layout = spec.layout;
    this.file = spec.file;
    this.offset = spec.offset;
    this.bytes = spec.bytes;
    this.isWrite = spec.isWrite;
    this.issuedNs = issuedNs;
    this.deadlineNs = spec.deadlineNs;
    this.block = spec.block;
    this.name = spec.name;
    this.isBackground = spec.isBackground === true;
    this.isTraced = spec.isTraced === true;
    this.nextOffset = spec.offset;
    this.unmappedBytes = Math.max(1, spec.bytes);
  }

  /** Counts one more operation. */
  addPiece(): void {
    this.unfinishedOperations++;
    if (!this.isManaged) this.piecesAwaited++;
  }

  /** A volume manager may make up for an operation that failed, so it alone says whether its request has. */
  endPiece(hasFailed: boolean): void {
    this.unfinishedOperations--;
    if (hasFailed && !this.isManaged) this.hasFailed = true;
  }

  /** What `console.log` shows. The layout and the file would bring a whole drive or movie with them. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    const due = this.deadlineNs < Infinity ? `, due at ${this.deadlineNs} ns` : '';
    return `[request #${this.id} of ${addressOfPeer(this.client).name}: ${this.isWrite ? 'write' : 'read'} ${this.bytes} bytes${due}]`;
  }
}

/** For a request or an operation that ends now. One that has a deadline and fails has missed it. */
export const isMiss = ({ deadlineNs }: { readonly deadlineNs: number }, nowNs: number, hasFailed: boolean): boolean =>
  nowNs > deadlineNs || (hasFailed && deadlineNs < Infinity);
