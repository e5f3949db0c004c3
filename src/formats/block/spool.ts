import type { FileReader, ScratchFile } from '../file-reader.ts';
import { MAX_DEVICES, type Device } from './totals.ts';
import type { BlockRequest } from './vocabulary.ts';

// A record is four doubles: the time; the offset; the size and the direction; the line and the device.
const FIELDS = 4;
export const RECORD_BYTES = FIELDS * Float64Array.BYTES_PER_ELEMENT;
const RUN_RECORDS = 2 ** 15;
/** A trace of up to 131,072 requests never touches the disk. */
const RUNS_IN_MEMORY = 4;
const PAGE_RECORDS = 512;

/** A stretch of the trace, sorted by time. Its records are in memory, or at `position` in the file. */
interface Run {
  readonly length: number;
  readonly firstNs: number;
  readonly records: Float64Array | undefined;
  readonly position: number;
}

/**
 * A trace's requests, parsed and checked, for any number of replays. A simulation cannot wait for a decoder or for gzip,
 * but it can read these.
 */
export class Spool {
  private readonly runs: Run[] = [];
  private pending = new Float64Array(PAGE_RECORDS * FIELDS);
  private spare = new Float64Array(0);
  private length = 0;
  private isSorted = true;
  private file: ScratchFile | undefined = undefined;
  private fileBytes = 0;
  private readonly files: FileReader;

  constructor(files: FileReader) {
    this.files = files;
  }

  get isOnDisk(): boolean {
    return this.file !== undefined;
  }

  add({ timeNs, offsetBytes, bytes, isWrite }: BlockRequest, device: Device, line: number): void {
    const at = this.length * FIELDS;
    if (at === this.pending.length) {
      const longer = new Float64Array(2 * at);
      longer.set(this.pending);
      this.pending = longer;
    }
    const { pending } = this;
    if (at > 0 && timeNs < pending[at - FIELDS]!) this.isSorted = false;
    pending[at] = timeNs;
    pending[at + 1] = offsetBytes;
    pending[at + 2] = 2 * bytes + Number(isWrite);
    pending[at + 3] = line * MAX_DEVICES + device.index;
    if (++this.length === RUN_RECORDS) this.endRun();
  }

  /** To be called after the last `add`. */
  finish(): void {
    if (this.length > 0) this.endRun();
    this.pending = this.spare = new Float64Array(0);
  }

  /** The requests in order of time, and those of one instant in the order of the file. */
  cursor(): Cursor {
    return new Cursor(this.runs.map((run, order) => new RunReader(this, run, order)));
  }

  read(page: Float64Array, records: number, position: number): void {
    this.file!.read(page, records * RECORD_BYTES, position);
  }

  private endRun(): void {
    const { length } = this;
    const records = this.isSorted ? this.pending : this.sorted();
    if (this.runs.length >= RUNS_IN_MEMORY) this.file ??= this.files.openScratch?.();
    const isKept = this.file === undefined;
    const position = this.fileBytes;
    this.runs.push({
      length,
      firstNs: records[0]!,
      records: isKept ? records.slice(0, length * FIELDS) : undefined,
      position,
    });
    this.file?.write(records, length * RECORD_BYTES, position);
    if (!isKept) this.fileBytes += length * RECORD_BYTES;
    this.length = 0;
    this.isSorted = true;
  }

  private sorted(): Float64Array {
    const { pending, length } = this;
    if (this.spare.length < pending.length) this.spare = new Float64Array(pending.length);
    const order: number[] = [];
    for (let record = 0; record < length; record++) order.push(record * FIELDS);
    // An array's sort is stable, and takes linear time on what is nearly in order.
    order.sort((a, b) => pending[a]! - pending[b]!);
    for (let record = 0; record < length; record++)
      for (let field = 0; field < FIELDS; field++)
        this.spare[record * FIELDS + field] = pending[order[record]! + field]!;
    return this.spare;
  }
}

const NO_RECORDS = new Float64Array(0);

/** A place in one run. It takes no memory for a page until its first record is due. */
class RunReader {
  /** Of the next record. */
  timeNs: number;
  page: Float64Array = NO_RECORDS;
  at = 0;
  private readonly order: number;
  private readonly spool: Spool;
  private readonly run: Run;
  private taken = 0;

  constructor(spool: Spool, run: Run, order: number) {
    this.spool = spool;
    this.run = run;
    this.order = order;
    this.timeNs = run.firstNs;
  }

  isBefore(other: RunReader): boolean {
    return this.timeNs < other.timeNs || (this.timeNs === other.timeNs && this.order < other.order);
  }

  load(): void {
    const { run, taken } = this;
    if (this.page === NO_RECORDS) this.page = run.records ?? new Float64Array(PAGE_RECORDS * FIELDS);
    if (!run.records)
      this.spool.read(this.page, Math.min(PAGE_RECORDS, run.length - taken), run.position + taken * RECORD_BYTES);
    this.at = 0;
  }

  /** False at the end of the run. */
  advance(): boolean {
    if (++this.taken === this.run.length) return false;
    this.at += FIELDS;
    if (this.at === this.page.length) this.load();
    this.timeNs = this.page[this.at]!;
    return true;
  }
}

/** Merges the runs. Its fields are those of the request that `next` moved to. */
export class Cursor {
  timeNs = 0;
  offsetBytes = 0;
  bytes = 0;
  isWrite = false;
  /** The device's `index`. */
  device = 0;
  line = 0;
  /** The earliest is last. It stays there as long as the trace is in order, so a step compares two times. */
  private readonly readers: RunReader[];

  constructor(readers: RunReader[]) {
    this.readers = readers.sort((a, b) => (a.isBefore(b) ? 1 : -1));
  }

  next(): boolean {
    const { readers } = this;
    let place = readers.length - 1;
    if (place < 0) return false;
    const reader = readers[place]!;
    if (reader.page === NO_RECORDS) reader.load();
    const { page, at } = reader;
    this.timeNs = page[at]!;
    this.offsetBytes = page[at + 1]!;
    this.bytes = Math.floor(page[at + 2]! / 2);
    this.isWrite = page[at + 2]! > 2 * this.bytes;
    this.line = Math.floor(page[at + 3]! / MAX_DEVICES);
    this.device = page[at + 3]! - this.line * MAX_DEVICES;

    if (reader.advance()) {
      for (; place > 0 && readers[place - 1]!.isBefore(reader); place--) readers[place] = readers[place - 1]!;
      readers[place] = reader;
    } else readers.pop();
    return true;
  }
}
