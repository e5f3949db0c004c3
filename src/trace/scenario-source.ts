import { basename, extname, isAbsolute, resolve } from 'node:path';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { resolveScenario, type ResolvedScenario } from '../config/resolve.ts';
import type { Scenario } from '../config/schema.ts';
import type { ScenarioSource } from '../config/source.ts';
import { leastOf, type Disk } from '../model/drives/disk.ts';
import type { Operation } from '../model/io/operation.ts';
import { readScenario } from '../node/load.ts';
import { Simulation, type SimulationOptions } from '../runtime/simulation.ts';
import type { Sink } from './format.ts';
import type { About } from './recorder.ts';
import { Recording } from './recording.ts';
import { RequestFinder } from './search.ts';
import type { Found, Target, TraceSource, Window } from './source.ts';

const EVENTS_PER_SEARCH_SLICE = 100_000;

/** The keys under which a scenario names files. */
const FILE_KEYS = new Set(['trace', 'model']);

function serverOf({ array, settings, disks }: ResolvedScenario): About['server'] {
  const { access, arbitration } = settings.channels;
  const most = (figureOf: (disk: Disk) => number): number => -leastOf(disks, (disk) => -figureOf(disk));
  const segments = most((disk) => disk.segments);
  return {
    access,
    maxOutstanding: most((disk) => disk.maxOutstanding),
    segments: Number.isFinite(segments) ? segments : null,
    cylinders: most(({ drive }) => drive.cylinders),
    policy: settings.scheduler.policy,
    arbitration: arbitration === 'priority' ? undefined : arbitration,
    armless: disks.every(({ drive }) => drive.isArmless) || undefined,
    array: array && { level: array.geometry.level, chunkBytes: settings.array!.chunk, rows: array.geometry.rows },
  };
}

/** A scenario as a source of events. A run is deterministic, so any window can be had by running there again. */
export class SimulatedSource implements TraceSource {
  readonly inputs: string[];
  readonly extent: { fromNs: number; toNs: number };
  readonly eventsPerWindow = 40_000;
  readonly about: Omit<About, 'fromNs'>;
  private readonly resolved: ResolvedScenario;
  private readonly options: SimulationOptions;
  /** The run that recorded the last window, which can go on to a later one. */
  private spare: Simulation | undefined = undefined;

  static async open(scenario: Scenario | string, options: SimulationOptions): Promise<SimulatedSource> {
    const source = await readScenario(scenario, options);
    return new SimulatedSource(source, await resolveScenario(source), options);
  }

  constructor(source: ScenarioSource, resolved: ResolvedScenario, options: SimulationOptions) {
    const { settings } = resolved;
    this.resolved = resolved;
    this.options = options;
    this.inputs = [source.name];
    this.extent = { fromNs: 0, toNs: settings.duration };
    // A trace is made to be sent to others, so it keeps no folder of this machine.
    const withoutFolder = (path: unknown): unknown => {
      if (typeof path !== 'string') return Array.isArray(path) ? path.map(withoutFolder) : path;
      this.inputs.push(resolve(source.folder, path));
      return isAbsolute(path) ? basename(path) : path;
    };
    const written = JSON.stringify(source.content, (key, value) =>
      key === 'parts' ? undefined : FILE_KEYS.has(key) ? withoutFolder(value) : value,
    );
    this.about = {
      name: basename(source.name, extname(source.name)),
      scenario: { ...JSON.parse(written), seed: settings.seed },
      server: serverOf(resolved),
      durationNs: settings.duration,
    };
  }

  newSimulation(): Simulation {
    return new Simulation(this.resolved, this.options);
  }

  async read(window: Window, sink: Sink, signal?: AbortSignal): Promise<void> {
    const simulation = this.spare && this.spare.nowNs < (window.fromNs ?? 0) ? this.spare : this.newSimulation();
    this.spare = undefined;
    await new Recording(simulation, this.about, window, sink).finish(signal);
    this.spare = simulation;
    this.extent.toNs = simulation.durationNs;
  }

  async find(target: Target, signal?: AbortSignal): Promise<Found | undefined> {
    const simulation = this.newSimulation();
    const probe = Simulation.probe(simulation);
    const { kernel, ledger } = probe;
    const search = new RequestFinder(target);
    kernel.listen('completed', (notice) => {
      const { request, failed } = notice as typeof notice & { request: Operation; failed?: true };
      search.completed(request, kernel.nowNs, failed, request.parent?.isManaged);
    });
    ledger.onRequestEnded((request) => request.isManaged && search.completed(request, kernel.nowNs, request.hasFailed));
    kernel.listen('missed', () => search.dropped(kernel.nowNs));
    for (;;) {
      const hasEnded =
        probe.advance(simulation.durationNs, Math.max(EVENTS_PER_SEARCH_SLICE, ledger.operations.length)) &&
        kernel.nowNs >= simulation.durationNs;
      for (const operation of ledger.operations)
        search.unfinished(operation, kernel.nowNs, operation.parent?.isManaged);
      for (const request of ledger.requests) if (request.isManaged) search.unfinished(request, kernel.nowNs);
      if (search.isOver || hasEnded) return search.found;
      await yieldToEventLoop(undefined, { signal });
    }
  }
}
