import type { Observable, SchedulerLike } from 'rxjs';
import { InputError, SimulationError } from '../common/errors.ts';
import { oneOf } from '../common/fields.ts';
import { NS_PER_MS, time } from '../common/units.ts';
import type { Overrides } from '../config/parse.ts';
import type { ResolvedScenario } from '../config/resolve.ts';
import type { Space } from '../config/space.ts';
import { ENGINE_NAMES, engines, type EngineName } from '../kernel/engines.ts';
import { Kernel } from '../kernel/kernel.ts';
import { randomStream, type Random } from '../kernel/random.ts';
import { syncUnderWay, withEverySync, type ArrayResult } from '../model/array/result.ts';
import type { Disk } from '../model/drives/disk.ts';
import type { CacheResult } from '../model/io/block-cache.ts';
import { Admissions, type AdmissionResult } from '../model/metrics/admissions.ts';
import { audit } from '../model/metrics/audit.ts';
import type { ChannelState } from '../model/metrics/invariants.ts';
import { Ledger } from '../model/metrics/ledger.ts';
import type { Measurements } from '../model/metrics/measurements.ts';
import { observe } from '../model/metrics/observe.ts';
import { Statistics } from '../model/metrics/statistics.ts';
import type { Assertion } from '../script/assertions/context.ts';
import { assertionOf } from '../script/assertions/index.ts';
import type { Controls, SimulationEvent } from '../script/controls.ts';
import { userError } from '../script/error-location.ts';
import { EventInjector } from '../script/event-injector.ts';
import { callScript, EventStream, failingFast } from '../script/event-stream.ts';
import type { ExpectationResult } from '../script/expectation.ts';
import { changedCharts, checkMachines } from '../script/parts/own-charts.ts';
import { rxScheduler } from '../script/rx-scheduler.ts';
import { TaskQueue } from '../script/task-queue.ts';
import { SYSTEMS, withMachines, type Machines, type SystemResults } from '../systems/index.ts';
import type { RunningSystem } from '../systems/system.ts';
import { spawnChannels } from './channels.ts';
import { clientCount, spawnClients } from './clients.ts';
import { prepareHeap } from './large-server.ts';
import { RunLength } from './run-length.ts';
import { StallWatch } from './stall-watch.ts';
import { estimateSync, type StartRun } from './sync-estimate.ts';
import { actingControls, scheduleJumps, scheduleTimeline } from './timeline.ts';
import { spawnVolume, volumeActorCount, type RunningArray, type Volume } from './volume.ts';
import { machineWarnings, protocolWarnings, serverWarnings } from './warnings.ts';

export interface SimulationOptions extends Overrides {
  readonly engine?: EngineName;
  /** Charts to use in place of the shipped ones. */
  readonly machines?: Partial<Machines>;
  /** Checks the channels' invariants after every exchange, and not only now and then. It is many times slower. */
  readonly checkInvariants?: boolean;
}

export interface RunResult extends Measurements, SystemResults {
  readonly version: 1;
  readonly engine: EngineName;
  readonly seed: number;
  readonly fingerprint: string;
  readonly events: number;
  readonly simulatedMs: number;
  /** What the channels are. */
  readonly link: string;
  readonly space: Space;
  readonly array?: ArrayResult;
  readonly cache?: CacheResult;
  /** If the scenario names an admission test. */
  readonly admission?: AdmissionResult;
  readonly expectations: readonly ExpectationResult[];
  /** What may make the figures mislead. */
  readonly warnings: readonly string[];
}

/** What a recorder needs of a simulation. It is no part of the library. */
export interface Probe {
  readonly kernel: Kernel;
  readonly ledger: Ledger;
  readonly statistics: Statistics;
  readonly disks: readonly Disk[];
  /** Delivers up to `limit` events that are due by `untilNs`, and says whether they are all delivered. */
  advance(untilNs: number, limit: number): boolean;
}

/** Between two checks of the invariants; a check visits every actor, so its share of a run stays the same at any size. */
const EVENTS_PER_ACTOR_BETWEEN_CHECKS = 100;

/** One run of one scenario. Virtual time moves only inside `step`, `runUntil` and `run`. */
export class Simulation implements Controls {
  readonly events$: Observable<SimulationEvent>;
  readonly scheduler: SchedulerLike;
  readonly channels: readonly ChannelState[];
  readonly random: Random;
  readonly act: Controls['act'];
  readonly at: Controls['at'];

  private readonly resolved: ResolvedScenario;
  private readonly kernel: Kernel;
  private readonly tasks: TaskQueue;
  private readonly ledger: Ledger;
  private readonly length: RunLength;
  private readonly statistics: Statistics;
  private readonly admissions: Admissions;
  private readonly system: RunningSystem | undefined;
  private readonly stream: EventStream;
  private readonly assertions: Assertion[] = [];
  private readonly engine: EngineName;
  private readonly checkInterval: number;
  private readonly warnings: readonly string[];
  private readonly stallWatch: StallWatch | undefined;
  private readonly volume: Volume;
  /** Starts the short runs that estimate a rebuild or a scrub, if there are to be any. */
  private readonly startSample: StartRun | undefined;
  private finalArray: ArrayResult | undefined = undefined;
  private nextCheck = 0;
  private isRunning = false;
  private hasEnded = false;

  /** Use `createSimulation`. */
  constructor(resolved: ResolvedScenario, options: SimulationOptions, { samplesSync = true } = {}) {
    const { settings } = resolved;
    const engine = oneOf(ENGINE_NAMES).safeParse(options.engine ?? 'compiled');
    if (!engine.success) throw new InputError(`engine: ${engine.error.issues[0]!.message}`);
    this.resolved = resolved;
    this.engine = engine.data;

    const kernel = (this.kernel = new Kernel(engines[this.engine]));
    checkMachines(options.machines);
    const ownMachines = { ...settings.parts?.machines, ...options.machines };
    const machines = withMachines(ownMachines);
    const system = (this.system =
      resolved.system && SYSTEMS[resolved.system].prepare(resolved).start(kernel, { ...machines }));
    const channels = spawnChannels(kernel, machines, resolved, system);
    this.channels = channels.map(({ state }) => state);
    this.checkInterval = options.checkInvariants
      ? 1
      : Math.max(20_000, EVENTS_PER_ACTOR_BETWEEN_CHECKS * kernel.addressCount);
    const actors = kernel.addressCount + volumeActorCount(resolved) + clientCount(resolved);
    prepareHeap(actors);
    this.ledger = new Ledger(kernel, resolved.name);
    this.statistics = new Statistics(kernel, settings.warmup, resolved.disks, {
      count: actors,
      buses: channels.map(({ bus }) => bus.index),
      mechanisms: channels.flatMap(({ disks }) => disks.map(({ mechanism }) => mechanism.index)),
    });
    this.admissions = new Admissions(kernel);
    observe(kernel, this.ledger, this.statistics, this.admissions);
    this.length = new RunLength(kernel, this.ledger, resolved);
    this.volume = spawnVolume(kernel, machines, resolved, channels, this.statistics);
    const registry = spawnClients(kernel, machines, resolved, channels, this.volume, system);
    this.statistics.measureGroups(
      registry.groups.map(({ viewers }, index) => ({
        name: settings.streams[index]!.name ?? `group ${index}`,
        streams: viewers.map(({ address }) => address),
      })),
      !system,
    );
    this.startSample = samplesSync ? (sampled) => Simulation.sample(sampled, options) : undefined;

    this.warnings = [...resolved.warnings, ...machineWarnings(ownMachines, kernel)];
    const hasOwnCharts = resolved.protocol !== undefined || changedCharts(ownMachines).length > 0;
    this.stallWatch = hasOwnCharts ? new StallWatch(kernel, resolved.name, actors) : undefined;

    const tasks = (this.tasks = new TaskQueue(kernel));
    const injector = new EventInjector(kernel, tasks, registry, randomStream(settings.seed, 'timeline'), hasOwnCharts);
    scheduleTimeline(resolved, tasks, injector);
    scheduleJumps(resolved, registry.groups, injector);
    ({ act: this.act, at: this.at } = actingControls(
      resolved,
      tasks,
      injector,
      () => this.hasEnded && !this.isRunning,
    ));
    this.stream = new EventStream(kernel);
    this.events$ = this.stream.events$;
    this.scheduler = rxScheduler(kernel, tasks);
    this.random = randomStream(settings.seed, 'script');
    this.startAssertions();
    this.exclusively(() => this.startScript());
  }

  /** Static, because the library exports this class as a type only. */
  static probe(simulation: Simulation): Probe {
    const { kernel, ledger, statistics } = simulation;
    return {
      kernel,
      ledger,
      statistics,
      disks: simulation.resolved.disks,
      advance(untilNs, limit): boolean {
        const before = kernel.events;
        simulation.advance(untilNs, limit);
        return kernel.events - before < limit;
      },
    };
  }

  private static sample(resolved: ResolvedScenario, options: SimulationOptions): ReturnType<StartRun> {
    const simulation = new Simulation(resolved, options, { samplesSync: false });
    return (untilNs) => (simulation.advance(untilNs, Infinity), simulation.result());
  }

  get nowNs(): number {
    return this.kernel.nowNs;
  }

  /** An estimate, until it is over, for a run that lasts as long as its block traces. */
  get durationNs(): number {
    return this.length.endNs;
  }

  get backlog(): number {
    return this.ledger.operations.length;
  }

  get isFinished(): boolean {
    return this.hasEnded;
  }

  /** Delivers one event and returns it, or undefined if the run is over. */
  step(): SimulationEvent | undefined {
    let delivered: SimulationEvent | undefined;
    const stopWatching = this.kernel.watch((step) => (delivered = step as SimulationEvent));
    try {
      this.advance(Infinity, 1);
    } finally {
      stopWatching();
    }
    return delivered;
  }

  /** Delivers every event due by a time such as "2 s", or by the end of the run if that is sooner. */
  runUntil(when: string): void {
    const parsed = time().safeParse(when);
    if (!parsed.success) throw new InputError(`runUntil: ${parsed.error.issues[0]!.message}`);
    this.advance(parsed.data, Infinity);
  }

  /** Runs to the end, or for at most `events` events. */
  run(events = Infinity): void {
    this.advance(Infinity, events);
  }

  /** The result so far: the object that `spindle run --json` prints. */
  result(): RunResult {
    const { kernel, resolved } = this;
    const { admission } = resolved.settings;
    const { usableBytes, neededBytes } = resolved.space;
    const { array, cache } = this.volume;
    const figures = {
      version: 1 as const,
      engine: this.engine,
      seed: this.resolved.settings.seed,
      fingerprint: kernel.fingerprint.toString(),
      events: kernel.events,
      simulatedMs: kernel.nowNs / NS_PER_MS,
      link: resolved.settings.channels.link,
      ...this.statistics.measurements(this.ledger),
      space: { usableBytes, neededBytes },
      ...(array && { array: this.arrayResult(array) }),
      ...(cache && { cache: cache.result() }),
      ...(admission !== 'none' && { admission: this.admissions.result(admission) }),
      ...(resolved.system && { [resolved.system]: this.system!.result() }),
    };
    const result = {
      ...figures,
      warnings: [
        ...this.warnings,
        ...serverWarnings(resolved, figures, cache),
        ...(resolved.protocol ? protocolWarnings(resolved.protocol.name, this.channels, kernel.nowNs) : []),
      ],
    };
    return { ...result, expectations: this.assertions.map((assertion) => assertion(result)) };
  }

  private arrayResult(array: RunningArray): ArrayResult {
    const kind = syncUnderWay(array.actors);
    if (!this.hasEnded || kind === undefined || this.startSample === undefined) return array.result();
    return (this.finalArray ??= {
      ...array.result(),
      [kind]: estimateSync(this.resolved, array, kind, this.startSample),
    });
  }

  private startAssertions(): void {
    const { settings, refuse } = this.resolved;
    if (settings.expect.length === 0) return;
    const context = {
      kernel: this.kernel,
      warmupNs: settings.warmup,
      ledger: this.ledger,
      blank: withEverySync(this.result()),
      names: settings.script
        ? undefined
        : [...settings.requests, ...settings.timeline].flatMap((entry) => ('name' in entry ? (entry.name ?? []) : [])),
    };
    for (const [index, expectation] of settings.expect.entries()) {
      this.assertions.push(
        assertionOf(context, expectation, (path, problem) => refuse(['expect', index, ...path], problem)),
      );
    }
  }

  private startScript(): void {
    const { settings, refuse } = this.resolved;
    callScript('the script', () => {
      const returned: unknown = settings.script?.(this);
      if (returned instanceof Promise)
        throw refuse(['script'], 'must not be async: virtual time does not wait. Use at() or events$');
    });
  }

  private advance(untilNs: number, limit: number): void {
    this.exclusively(() => {
      this.deliver(untilNs, limit);
      if (this.hasEnded) this.stream.complete();
    });
  }

  private exclusively(work: () => void): void {
    if (this.isRunning)
      throw userError('a script or a subscriber to events$ cannot step or run the simulation', new Error());
    this.isRunning = true;
    failingFast(() => {
      try {
        work();
      } catch (error) {
        const isOwnChart =
          error instanceof SimulationError && Object.keys(this.resolved.settings.parts?.machines ?? {}).length > 0;
        const reported = isOwnChart
          ? userError(`with the machines of ${this.resolved.name}, ${error.message}`, error.cause)
          : error;
        this.stream.fail(reported);
        throw reported;
      } finally {
        this.isRunning = false;
      }
    });
  }

  private deliver(untilNs: number, limit: number): void {
    const { kernel, tasks } = this;
    for (let left = limit; left >= 1;) {
      // Once a check is due, go one event at a time until the actors are between two exchanges.
      const batch = Math.min(Math.floor(left), Math.max(1, this.nextCheck - kernel.events));
      let delivered = 0;
      this.stream.feeding(() => (delivered = kernel.run(Math.min(untilNs, this.durationNs, tasks.nextNs), batch)));

      left -= delivered;
      const hasTask = delivered < batch && tasks.nextNs <= Math.min(untilNs, this.durationNs);
      const hasArrived = delivered < batch && !hasTask;
      const isAtEnd = hasArrived && untilNs >= this.durationNs;
      if (isAtEnd && this.length.extend(this.ledger)) continue;
      this.hasEnded ||= isAtEnd;
      if (kernel.isSettled && (kernel.events >= this.nextCheck || this.hasEnded)) {
        audit(this.channels, this.backlog, kernel.nowNs);
        this.nextCheck = kernel.events + this.checkInterval;
      }
      if (delivered === batch) this.stallWatch?.look();
      if (hasTask) callScript('the script', () => tasks.runNext());
      if (hasArrived) return;
    }
  }
}
