// Plays the data path of an array from its events, with versions in place of data. It knows md's layouts, and nothing of
// Spindle's plans: a stripe can write only what follows from what it has read.

const ROW = 8;
const GARBAGE = 'garbage';

/** A data block holds a version, and a parity block the versions of its row's data, from which it was computed. */
type Content = number | readonly number[] | typeof GARBAGE;

export class Versions {
  readonly problems: string[] = [];
  checkedReads = 0;
  private readonly level: string;
  private readonly width: number;
  private readonly chunkRows: number;
  private readonly parities: number;
  private readonly slots = new Map<number, number>();
  /** By disk and row. A disk that is not here is as it was made, with version 0 everywhere. */
  private readonly written = new Map<string, Content>();
  private readonly blank = new Set<number>();
  private readonly beingWritten = new Map<object, Content[]>();
  private readonly stripes = new Map<string, { update; known: Map<string, Content> }>();
  private readonly answers = new Map<object, Map<number, Content>>();
  private readonly writes = new Map<number, { version: number; from: number; to: number }[]>();
  private readonly began = new Map<object, number>();
  private now = 0;

  constructor(level: string, width: number, chunkRows: number, disks: number) {
    Object.assign(this, { level, width, chunkRows, parities: { raid5: 1, raid6: 2 }[level] ?? 0 });
    for (let disk = 0; disk < width; disk++) this.slots.set(disk, disk);
    for (let disk = width; disk < disks; disk++) this.blank.add(disk);
  }

  /** `blocksOf` gives the blocks of the array that a client's request covers. */
  see({ from, to, type, event, sequence }, blocksOf: (request) => number[]): void {
    this.now = sequence;
    const { request, failed } = event;
    if (type === 'DISK_FAILED') this.wipe(event.disk);
    if (type === 'MEMBERS_CHANGED')
      event.members.forEach((member, slot) => member && this.slots.set(member.disk, slot));
    if (type === 'LOCKED') this.stripes.set(to, { update: event.update, known: new Map() });
    if (type === 'UNLOCK') this.answerPieces(this.stripes.get(from));
    if (type === 'REQUEST' && to === 'array') this.begin(request, blocksOf(request));
    if (type === 'REQUEST' && this.stripes.has(from) && request.isWrite) this.prepare(this.stripes.get(from), request);
    if (type !== 'COMPLETED') return;
    if (this.began.has(request) && from === 'array') return failed ? undefined : this.end(request, blocksOf(request));
    if (failed) return void this.beingWritten.delete(request);
    if (to === 'array') this.answerDirectly(request);
    else if (this.stripes.has(to)) this.complete(this.stripes.get(to), request);
  }

  /** The places of a block, as [slot, row]. */
  private placesOf(block: number): [number, number][] {
    const { level, width, chunkRows, parities } = this;
    const [chunk, inChunk] = [Math.floor(block / chunkRows), block % chunkRows];
    if (level === 'raid1') return Array.from({ length: width }, (_, slot) => [slot, block]);
    if (level === 'raid10')
      return [2 * chunk, 2 * chunk + 1].map((at) => [at % width, Math.floor(at / width) * chunkRows + inChunk]);
    const stripe = Math.floor(chunk / (width - parities));
    const parity = width - 1 - (stripe % width);
    return [[(parity + parities + (chunk % (width - parities))) % width, stripe * chunkRows + inChunk]];
  }

  /** The data blocks that have a copy in a row. */
  private blocksIn(row: number): number[] {
    const { level, width, chunkRows, parities } = this;
    const [stripe, inChunk] = [Math.floor(row / chunkRows), row % chunkRows];
    if (level === 'raid1') return [row];
    const chunks =
      level === 'raid10'
        ? Array.from({ length: width }, (_, slot) => Math.floor((stripe * width + slot) / 2))
        : Array.from({ length: width - parities }, (_, index) => stripe * (width - parities) + index);
    return chunks.map((chunk) => chunk * chunkRows + inChunk);
  }

  /** Undefined for parity. */
  private blockAt(slot: number, row: number): number | undefined {
    return this.blocksIn(row).find((block) => this.placesOf(block).some(([s, r]) => s === slot && r === row));
  }

  private rowsOf({ sector, bytes }): number[] {
    return Array.from({ length: bytes / 4096 }, (_, at) => sector / ROW + at);
  }

  private wipe(disk: number): void {
    this.blank.add(disk);
    for (const key of this.written.keys()) if (key.startsWith(`${disk} `)) this.written.delete(key);
  }

  private contentOf(disk: number, row: number): Content {
    const first = this.blockAt(this.slots.get(disk), row) === undefined ? this.blocksIn(row).map(() => 0) : 0;
    return this.written.get(`${disk} ${row}`) ?? (this.blank.has(disk) ? GARBAGE : first);
  }

  private complete({ known }, operation): void {
    const { diskIndex } = operation;
    for (const [at, row] of this.rowsOf(operation).entries()) {
      if (operation.isWrite) this.written.set(`${diskIndex} ${row}`, this.beingWritten.get(operation)[at]);
      else known.set(`${this.slots.get(diskIndex)} ${row}`, this.contentOf(diskIndex, row));
    }
    this.beingWritten.delete(operation);
  }

  /** The parities of a row that were read, and that agree with all the data that was read. */
  private paritiesOf(known, row: number): number[][] {
    const read = this.blocksIn(row).map((block) => known.get(this.placesOf(block)[0].join(' ')));
    return Array.from({ length: this.width }, (_, slot) => known.get(`${slot} ${row}`))
      .filter(Array.isArray)
      .filter((parity) => read.every((version, index) => version === undefined || version === parity[index]));
  }

  /** What a block held when its stripe was locked, if that follows from what was read. */
  private oldVersion(known, block: number): Content {
    const read = (each: number) =>
      this.placesOf(each)
        .map((place) => known.get(place.join(' ')))
        .find((it) => it !== undefined);
    if (read(block) !== undefined || this.parities === 0) return read(block) ?? GARBAGE;
    const row = this.placesOf(block)[0][1];
    const blocks = this.blocksIn(row);
    const parities = this.paritiesOf(known, row);
    const isSolvable = parities.length >= blocks.filter((each) => read(each) === undefined).length;
    return isSolvable && parities.every((parity) => parity.join() === parities[0].join())
      ? parities[0][blocks.indexOf(block)]
      : GARBAGE;
  }

  private prepare({ update, known }, operation): void {
    const fresh = new Map<number, number>();
    for (const piece of update.pieces) for (const block of this.rowsOf(piece)) fresh.set(block, piece.request.id);
    const versionOf = (block: number): Content => fresh.get(block) ?? this.oldVersion(known, block);
    const contents = this.rowsOf(operation).map((row): Content => {
      const block = this.blockAt(this.slots.get(operation.diskIndex), row);
      if (block !== undefined) return versionOf(block);
      const blocks = this.blocksIn(row);
      const whole = blocks.map(versionOf);
      if (!whole.includes(GARBAGE)) return whole as number[];
      // Read-modify-write: this very parity, and the old data of each block that changes.
      const old = known.get(`${this.slots.get(operation.diskIndex)} ${row}`);
      const canModify =
        Array.isArray(old) &&
        blocks.every((each, index) => !fresh.has(each) || this.oldVersion(known, each) === old[index]);
      return canModify ? blocks.map((each, index) => fresh.get(each) ?? old[index]) : GARBAGE;
    });
    this.beingWritten.set(operation, contents);
  }

  private answerPieces({ update, known }): void {
    for (const piece of update.kind === 'reconstruction' ? update.pieces : [])
      for (const block of this.rowsOf(piece)) this.answers.get(piece.request).set(block, this.oldVersion(known, block));
  }

  private answerDirectly(operation): void {
    const { diskIndex, parent } = operation;
    for (const row of this.rowsOf(operation))
      this.answers.get(parent).set(this.blockAt(this.slots.get(diskIndex), row), this.contentOf(diskIndex, row));
  }

  private writesOf(block: number) {
    if (!this.writes.has(block)) this.writes.set(block, [{ version: 0, from: -1, to: -1 }]);
    return this.writes.get(block);
  }

  private begin(request, blocks: number[]): void {
    this.began.set(request, this.now);
    this.answers.set(request, new Map());
    for (const block of request.isWrite ? blocks : [])
      this.writesOf(block).push({ version: request.id, from: this.now, to: Infinity });
  }

  /** A read must give a write that no other had followed, from beginning to end, before the read began. */
  private end(request, blocks: number[]): void {
    for (const block of blocks) {
      const writes = this.writesOf(block);
      if (request.isWrite) {
        writes.find(({ version }) => version === request.id).to = this.now;
        continue;
      }
      const began = this.began.get(request);
      const allowed = writes.filter(({ to }) => !writes.some((later) => later.from > to && later.to < began));
      const found = this.answers.get(request).get(block);
      this.checkedReads++;
      if (!allowed.some(({ version }) => version === found))
        this.problems.push(
          `#${request.id} read ${String(found)} in block ${block}, not ${allowed.map(({ version }) => version).join(' or ')}`,
        );
    }
  }
}
