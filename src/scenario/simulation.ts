import { Observable, Subject } from 'rxjs';
import type { Notice, SpindleEvent } from '../../machines/index.ts';
import { InputError, SimulationError } from '../errors.ts';
import { oneOf } from '../fields.ts';
import { ENGINE_NAMES, engines, type EngineName } from '../kernel/engines.ts';
import { Kernel, type Step } from '../kernel/kernel.ts';
import { brokenInvariant, type ChannelState } from '../metrics/invariants.ts';
import { Ledger } from '../metrics/ledger.ts';
import { observe } from '../metrics/observe.ts';
import { Statistics, type Measurements } from '../metrics/statistics.ts';
import { NS_PER_MS, time } from '../units.ts';
import type { DiskRequest } from '../workloads/request.ts';
import { withMachines, type Machines } from './channel.ts';
import { readScenario, type Overrides } from './load.ts';
import { planScenario, type Plan } from './plan.ts';
import type { Scenario } from './schema.ts';
import { spawnChannels, spawnClients } from './server.ts';

export interface SimulationOptions extends Overrides {
  readonly engine?: EngineName;
  /** Charts to use in place of the shipped ones. */
  readonly machines?: Partial<Machines>;
  /** Checks the channels' invariants after every exchange, and not only now and then. It is many times slower. */
  readonly checkInvariants?: boolean;
}

export interface RunResult extends Measurements {
  readonly version: 1;
  readonly engine: EngineName;
  readonly seed: number;
  readonly fingerprint: string;
  readonly events: number;
  readonly simulatedMs: number;
}

export type TimerEvent = { readonly type: `xstate.after.${string}` };
export type SimulationEvent = Step<SpindleEvent | TimerEvent, Notice>;

/** What a recorder needs of a simulation. It is no part of the library. */
export interface Probe {
  readonly kernel: Kernel;
  readonly inFlight: readonly DiskRequest[];
  /** Delivers up to `limit` events that are due by `untilNs`, and says whether they are all delivered. */
  advance(untilNs: number, limit: number): boolean;
}

/** Between two checks of the invariants; enough to make them cost about a thousandth of a run. */
const EVENTS_PER_ACTOR_BETWEEN_CHECKS = 100;

/** One run of one scenario. Virtual time moves only inside `step`, `runUntil` and `run`. */
export class Simulation {
  /** Every event from the moment of subscription on. It completes at the end of the run. */
  readonly events$: Observable<SimulationEvent>;
  readonly durationNs: number;
  /** The live actors of each channel, for reading. */
  readonly channels: readonly ChannelState[];

  private readonly kernel: Kernel;
  private readonly ledger: Ledger;
  private readonly statistics: Statistics;
  private readonly steps = new Subject<Step>();
  private readonly engine: EngineName;
  private readonly seed: number;
  private readonly checkInterval: number;
  private nextCheck = 0;
  private isRunning = false;
  private hasEnded = false;

  /** Use `createSimulation`. */
  constructor(plan: Plan, options: SimulationOptions) {
    const { settings } = plan;
    const engine = oneOf(ENGINE_NAMES).safeParse(options.engine ?? 'compiled');
    if (!engine.success) throw new InputError(`engine: ${engine.error.issues[0]!.message}`);
    this.engine = engine.data;
    this.seed = settings.seed;
    this.durationNs = settings.duration;

    const kernel = (this.kernel = new Kernel(engines[this.engine]));
    const machines = withMachines(options.machines);
    const channels = spawnChannels(kernel, machines, plan);
    const clients = plan.groups.reduce((sum, { group }) => sum + group.count, settings.background.length);
    this.channels = channels.map(({ state }) => state);
    this.checkInterval = options.checkInvariants
      ? 1
      : Math.max(20_000, EVENTS_PER_ACTOR_BETWEEN_CHECKS * kernel.addressCount);
    this.ledger = new Ledger(kernel, plan.name);
    this.statistics = new Statistics(kernel, settings.warmup, {
      actors: kernel.addressCount + clients,
      buses: channels.map(({ bus }) => bus.index),
      disks: channels.flatMap(({ disks }, channel) =>
        disks.map(({ id, mechanism }) => ({ channel, id, mechanism: mechanism.index })),
      ),
    });
    observe(kernel, this.ledger, this.statistics);
    spawnClients(kernel, machines, plan, channels);

    this.events$ = new Observable<SimulationEvent>((subscriber) => {
      const subscription = (this.steps as Observable<SimulationEvent>).subscribe(subscriber);
      kernel.observer = (step) => this.steps.next(step);
      return () => {
        subscription.unsubscribe();
        if (!this.steps.observed) kernel.observer = undefined;
      };
    });
  }

  /** Static, because the library exports this class as a type only. */
  static probe(simulation: Simulation): Probe {
    const { kernel, ledger } = simulation;
    return {
      kernel,
      inFlight: ledger.inFlight,
      advance(untilNs, limit): boolean {
        const before = kernel.events;
        simulation.advance(untilNs, limit);
        return kernel.events - before < limit;
      },
    };
  }

  get nowNs(): number {
    return this.kernel.nowNs;
  }

  get isFinished(): boolean {
    return this.hasEnded;
  }

  /** Delivers one event and returns it, or undefined if the run is over. */
  step(): SimulationEvent | undefined {
    let delivered: SimulationEvent | undefined;
    const subscription = this.events$.subscribe({ next: (event) => (delivered = event), error: () => undefined });
    try {
      this.advance(this.durationNs, 1);
    } finally {
      subscription.unsubscribe();
    }
    return delivered;
  }

  /** Delivers every event due by a time such as "2 s", or by the end of the run if that is sooner. */
  runUntil(when: string): void {
    const parsed = time().safeParse(when);
    if (!parsed.success) throw new InputError(`runUntil: ${parsed.error.issues[0]!.message}`);
    this.advance(Math.min(parsed.data, this.durationNs), Infinity);
  }

  /** Runs to the end, or for at most `events` events. */
  run(events = Infinity): void {
    this.advance(this.durationNs, events);
  }

  /** The result so far: the object that `spindle run --json` prints. */
  result(): RunResult {
    const { kernel } = this;
    return {
      version: 1,
      engine: this.engine,
      seed: this.seed,
      fingerprint: kernel.fingerprint.toString(),
      events: kernel.events,
      simulatedMs: kernel.nowNs / NS_PER_MS,
      ...this.statistics.measurements(this.ledger.inFlight),
    };
  }

  private advance(untilNs: number, limit: number): void {
    if (this.isRunning) throw new InputError('a subscriber to events$ cannot step or run the simulation');
    this.isRunning = true;
    try {
      this.deliver(untilNs, limit);
    } catch (error) {
      this.steps.error(error);
      throw error;
    } finally {
      this.isRunning = false;
    }
    if (this.hasEnded) this.steps.complete();
  }

  private deliver(untilNs: number, limit: number): void {
    const { kernel } = this;
    for (let left = limit; left >= 1;) {
      // Once a check is due, go one event at a time until the actors are between two exchanges.
      const batch = Math.min(Math.floor(left), Math.max(1, this.nextCheck - kernel.events));
      const delivered = kernel.run(untilNs, batch);
      left -= delivered;
      this.hasEnded ||= delivered < batch && untilNs === this.durationNs;
      if (kernel.isSettled && (kernel.events >= this.nextCheck || this.hasEnded)) this.checkInvariants();
      if (delivered < batch) return;
    }
  }

  private checkInvariants(): void {
    let held = 0;
    for (const [index, channel] of this.channels.entries()) {
      const broken = brokenInvariant(channel);
      if (broken) throw new SimulationError(`invariant "${broken}" is broken on channel ${index}`, this.nowNs);
      for (const { scheduler } of channel.disks) held += scheduler.context.ioQueue.size + scheduler.context.outstanding;
    }
    if (held !== this.ledger.inFlight.length) {
      const counts = `${this.ledger.inFlight.length} are in flight, but the schedulers hold ${held}`;
      throw new SimulationError(`invariant "every request ends once" is broken: ${counts}`, this.nowNs);
    }
    this.nextCheck = this.kernel.events + this.checkInterval;
  }
}

/** `scenario` is an object, the path of a file, or the name of a shipped scenario. */
export async function createSimulation(
  scenario: Scenario | string,
  options: SimulationOptions = {},
): Promise<Simulation> {
  return new Simulation(await planScenario(await readScenario(scenario, options)), options);
}

/** Runs a scenario to its end. */
export async function simulate(scenario: Scenario | string, options: SimulationOptions = {}): Promise<RunResult> {
  const simulation = await createSimulation(scenario, options);
  simulation.run();
  return simulation.result();
}
