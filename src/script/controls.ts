import type { Observable, SchedulerLike } from 'rxjs';
import type { Notice, SpindleEvent } from '../../machines/index.ts';
import type { Step } from '../kernel/kernel.ts';
import type { Random } from '../kernel/random.ts';
import type { ChannelState } from '../model/metrics/invariants.ts';
import type { Action } from './actions.ts';

export type TimerEvent = { readonly type: `xstate.after.${string}` };
export type SimulationEvent = Step<SpindleEvent | TimerEvent, Notice>;

/** What a script can see and do while a simulation runs. */
export interface Controls {
  /** Every event from the moment of subscription on. It completes at the end of the run. */
  readonly events$: Observable<SimulationEvent>;
  /** For RxJS's time operators, in milliseconds of virtual time. */
  readonly scheduler: SchedulerLike;
  readonly nowNs: number;
  readonly durationNs: number;
  /** The live actors of each channel, for reading. */
  readonly channels: readonly ChannelState[];
  /** Requests that have not ended. */
  readonly backlog: number;
  /** Uniform on [0, 1), from the scenario's seed. */
  readonly random: Random;
  /** Does an action of the timeline, once the events of this instant are over. */
  readonly act: (action: Action) => void;
  /** Does an action, or calls a function, at a time such as "2 s". */
  readonly at: (when: string, what: Action | (() => void)) => void;
}

/** Called once at the start of each run. Whatever it must remember belongs inside it, so that runs repeat. */
export type Script = (controls: Controls) => void;
