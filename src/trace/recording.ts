import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { InputError } from '../common/errors.ts';
import { Simulation, type Probe } from '../runtime/simulation.ts';
import type { Sink } from './format.ts';
import { Recorder, type About } from './recorder.ts';
import type { Window } from './source.ts';
import { clockText } from './time-text.ts';

/** About as many as take the same time. */
const UNRECORDED_PER_RECORDED = 20;
const RECORDED_PER_SLICE = 5000;

/** Runs a simulation at full speed to a window, and records it. The simulation can go on afterwards. */
export class Recording {
  isFinished = false;
  private toNs: number;
  private readonly simulation: Simulation;
  private readonly probe: Probe;
  private readonly about: About;
  private readonly sink: Sink;
  private readonly maxEvents: number;
  private stopWatching: (() => void) | undefined = undefined;
  private recorder: Recorder | undefined = undefined;

  constructor(simulation: Simulation, about: Omit<About, 'fromNs'>, window: Window, sink: Sink) {
    const { fromNs = 0, toNs = Infinity, events = Infinity } = window;
    if (fromNs > simulation.durationNs) {
      throw new InputError(
        `${about.name}: the window begins at ${clockText(fromNs)}, but the run ends at ` +
          `${clockText(simulation.durationNs)}. Begin earlier, or raise the duration.`,
      );
    }
    this.probe = Simulation.probe(simulation);
    this.about = { ...about, fromNs };
    this.sink = sink;
    this.maxEvents = events;
    this.toNs = toNs;
    this.simulation = simulation;
  }

  /** The end of the window. A run that lasts as long as its block traces learns its end as it goes. */
  get durationNs(): number {
    return Math.min(this.toNs, this.simulation.durationNs);
  }

  get nowNs(): number {
    return this.probe.kernel.nowNs;
  }

  /** Does about as much work as recording this many events. */
  run(events = RECORDED_PER_SLICE): void {
    const { probe, about } = this;
    if (this.recorder === undefined) {
      if (about.fromNs > 0 && !probe.advance(about.fromNs - 1, events * UNRECORDED_PER_RECORDED)) return;
      const {
        kernel,
        ledger: { operations, requests },
        disks,
      } = probe;
      const recorder = (this.recorder = new Recorder(this.sink, about, kernel, {
        operations,
        requests,
        disks,
      }));
      this.stopWatching = probe.kernel.watch((step) => recorder.record(step));
    }
    const room = this.maxEvents - this.recorder.events;
    if (room <= 0) this.toNs = Math.max(about.fromNs, this.nowNs);
    if (!probe.advance(this.durationNs, room > 0 ? Math.min(room, events) : events)) return;
    if (this.nowNs < this.durationNs) return;
    this.stopWatching?.();
    this.recorder.end(this.durationNs);
    this.isFinished = true;
  }

  /** Runs to the end of the window, and lets signals and sockets be served meanwhile. */
  async finish(signal?: AbortSignal): Promise<void> {
    while (!this.isFinished) {
      signal?.throwIfAborted();
      this.run();
      await yieldToEventLoop();
    }
  }
}
