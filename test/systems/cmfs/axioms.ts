// Judges a run by the session axioms of Anderson, Osawa and Govindan 1991, section 2.1. It keeps pointers and clocks of
// its own, from the events alone, and writes in their own terms and not as reads. From the system it takes only what
// the paper treats as given: each FIFO's size, and the state of a session that is in progress as the run begins.
import { Simulation } from '../../../src/runtime/simulation.ts';

/** In bytes, for rounding. */
const TOLERANCE = 0.01;

export interface Terms {
  /** By group, in bytes and bytes a second. */
  groups: { rate: number; block: number; cushion: number; ahead: number; records: boolean }[];
  buffer: number;
}

class Watched {
  /** The disk's pointer, the client's and the logical clock. */
  disk = 0;
  client = 0;
  clock = 0;
  size = 0;
  isMoving = false;
  hasStarted = false;
  atNs = 0;

  constructor(
    readonly name: string,
    readonly fifo,
    readonly terms: Terms['groups'][number],
  ) {}

  /** A reader cannot pass the disk, and a writer cannot overflow. */
  get clientLimit() {
    return this.terms.records ? this.disk + this.size : this.disk;
  }

  /** Returns how far the guarantee was broken at its worst, which is just before the disk's pointer moves. */
  advance(nowNs: number) {
    const { rate, ahead, cushion } = this.terms;
    const unhindered = this.clock + (rate * (nowNs - this.atNs)) / 1e9;
    const reach = this.isMoving ? unhindered : Math.min(unhindered, this.client);
    this.atNs = nowNs;
    this.clock = Math.min(reach, this.clientLimit);
    if (this.isMoving) this.client = Math.max(this.client, Math.min(this.clock + ahead, this.clientLimit));
    // Eq. 3 and Eq. 7.
    return this.terms.records ? reach - this.disk - (this.size - cushion) : cushion - (this.disk - reach);
  }

  /** Whole blocks that fit, counting what a waiting reader takes as they come. */
  get room() {
    const taken = this.isMoving ? Math.max(this.client, this.clock + this.terms.ahead) : this.client;
    return Math.floor((taken + this.size - this.disk) / this.terms.block) * this.terms.block;
  }
}

export function watchAxioms(simulation: Simulation, terms: Terms) {
  const { kernel } = Simulation.probe(simulation);
  const actors = kernel.liveActors().filter(({ name }) => name.startsWith('stream:')) as any[];
  const sessions = new Map<string, Watched>();
  const owners = new Map<object, Watched>();
  const seen = { broken: [] as string[], operations: 0, starts: 0, leastMarginMs: Infinity };
  const demand = (holds: boolean, what: string, { name }: { name: string }) => {
    if (!holds && seen.broken.length < 10) seen.broken.push(`${what}: ${name} at ${kernel.nowNs / 1e6} ms`);
  };

  function advance(session: Watched) {
    const shortBytes = session.advance(kernel.nowNs);
    // Once a file is all read or written, nothing is owed.
    const { firstBlock, file, loops } = session.fifo.request;
    const isOwed = loops || session.disk < (file.timetable.blocks - firstBlock) * session.terms.block;
    if (!session.hasStarted || !isOwed) return;
    demand(shortBytes <= TOLERANCE, 'starved', session);
    seen.leastMarginMs = Math.min(seen.leastMarginMs, (-1000 * shortBytes) / session.terms.rate);
  }

  function followClient({ name, state }) {
    const fifo = state.isIn('watching') ? state.context.fifo : undefined;
    const known = sessions.get(name);
    if (known) advance(known);
    if (!fifo) return void sessions.delete(name);
    if (known?.fifo !== fifo) sessions.set(name, new Watched(name, fifo, terms.groups[Number(/\d+/.exec(name))]!));
    sessions.get(name)!.isMoving = false;
    advance(sessions.get(name)!);
    sessions.get(name)!.isMoving = state.isIn('watching.running');
  }

  function followScheduler({ notices, delay }, isBooting: boolean) {
    for (const session of sessions.values()) advance(session);
    for (const { type, request } of notices) {
      const session = type === 'completed' ? owners.get(request) : undefined;
      if (!session || sessions.get(session.name) !== session) continue;
      session.disk += session.terms.records ? request.bytes : Math.min(request.bytes, session.room);
      seen.operations++;
    }
    const used = new Map<number, number>();
    for (const session of sessions.values()) {
      const { fifo } = session;
      const hasShrunk = fifo.capacityBytes < session.size;
      session.size = fifo.capacityBytes;
      if (hasShrunk && !session.terms.records) session.disk += Math.min(0, session.room);
      if (fifo.hasStarted && !session.hasStarted) {
        if (isBooting && delay) {
          session.disk = fifo.movedBlocks * session.terms.block;
          session.client = session.clock = fifo.clock.bytes;
        }
        session.hasStarted = true;
        seen.starts++;
      }
      advance(session);
      const held = session.terms.records ? session.client - session.disk : session.disk - session.client;
      demand(held <= session.size + TOLERANCE, 'overflow', session);
      demand(held >= -TOLERANCE, 'underflow', session);
      used.set(fifo.diskIndex, (used.get(fifo.diskIndex) ?? 0) + session.size);
    }
    for (const [disk, bytes] of used) demand(bytes <= terms.buffer, 'more than the buffer', { name: `disk ${disk}` });
    for (const { type, request } of notices) {
      const session = type === 'issued' ? sessions.get(request.client.id) : undefined;
      // A recording that was closed is still being written out, under the same client's name.
      if (!session || session.fifo.deadlineNs !== request.deadlineNs) continue;
      owners.set(request, session);
      demand(request.block * session.terms.block === session.disk, 'blocks out of sequence', session);
      if (request.isWrite) demand(session.disk + request.bytes <= session.client + TOLERANCE, 'no data yet', session);
    }
  }

  actors.forEach(followClient);
  const byName = new Map(actors.map((actor) => [actor.name, actor]));
  simulation.events$.subscribe((event: any) => {
    if (byName.has(event.to)) followClient(byName.get(event.to));
    else if (event.to.startsWith('scheduler:')) followScheduler(event, event.before.disk === 'booting');
  });
  return () => {
    for (const session of sessions.values()) advance(session);
    return seen;
  };
}
