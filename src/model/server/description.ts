import type { Arbitration } from '../../../machines/index.ts';
import type { Refuse } from '../../common/fields.ts';
import type { ArrayDescription } from '../array/description.ts';
import type { Disk } from '../drives/disk.ts';
import type { Library } from '../workloads/library.ts';
import type { Placement } from '../workloads/placements.ts';
import type { Release } from '../workloads/release.ts';
import type { SessionModel } from '../workloads/viewer.ts';

// Times are nanoseconds, sizes bytes and rates bytes a second. docs/scenarios.md says what each key means.

type BusPhase = 'arbitration' | 'selection' | 'reselection' | 'command' | 'status' | 'message' | 'dataOverhead';

export interface ChannelSettings {
  readonly link: string;
  /** Infinite on a channel that takes no time. */
  readonly rate: number;
  readonly arbitration: Arbitration;
  readonly hostPriority: 'highest' | 'lowest';
  readonly slice: number;
  /** The name of a shipped protocol, or of one of the user's own. */
  readonly access: string;
  readonly tokens: number;
  readonly quota?: number | undefined;
  readonly hostLatency: number;
  readonly readGap: number;
  readonly timing: Readonly<Record<BusPhase, number>>;
}

/** The keys of a scenario that a system may read. */
export interface ServerSettings {
  readonly seed: number;
  readonly duration: number;
  readonly warmup: number;
  readonly channels: ChannelSettings;
  readonly admission: string;
  /** With the chosen policy's own keys. */
  readonly scheduler: { readonly policy: string; readonly [key: string]: unknown };
  readonly layout: {
    readonly placement: string;
    readonly blockSize: number;
    readonly scatter: boolean;
  };
  readonly aperiodic: { readonly limit?: number | undefined };
}

/** The keys that a group of streams has under every policy. */
export interface GroupSettings {
  readonly count: number;
  readonly buffer?: number | undefined;
  readonly whenLate: 'stall' | 'skip';
  readonly viewers?: SessionModel | undefined;
  readonly records: boolean;
  readonly disk?: number | undefined;
  readonly speed: number;
}

/** A group of streams with its movies. `OwnKeys` are those that a system adds. */
export interface ResolvedGroup<OwnKeys = unknown> {
  readonly group: GroupSettings & OwnKeys;
  readonly blockBytes: number;
  /** Undefined for variable-rate video. */
  readonly rate: number | undefined;
  /** The blocks that a viewer's buffer holds. */
  readonly segments: number;
  readonly library: Library;
}

/** The largest transfers that something may ask of a disk; 0 if it has none of a kind, and infinite if nobody knows. */
export interface Largest {
  readonly readBytes: number;
  readonly writeBytes: number;
}

/** A server and its load, with all keys checked against one another and all files read. A system is given this. */
export interface ServerDescription<GroupKeys = unknown> {
  readonly name: string;
  /** Makes the error for a key that a system cannot run with. */
  readonly refuse: Refuse;
  readonly settings: ServerSettings;
  readonly disks: readonly Disk[];
  /** The disks of each channel, in order of SCSI id. */
  readonly channels: readonly (readonly Disk[])[];
  /** All the disks, in the order in which a stripe of movies goes over them; or else the array's volume. */
  readonly stripe: readonly Disk[];
  readonly array: ArrayDescription | undefined;
  readonly groups: readonly ResolvedGroup<GroupKeys>[];
  /** By group: those who are there at the start, and all who may join. */
  readonly viewers: readonly number[];
  /** By group; undefined where each stream has a random phase. */
  readonly releases: readonly (Release | undefined)[];
  /** Of each best-effort load, and of each request and burst that the scenario's keys name. */
  readonly otherTransfers: readonly Largest[];
  /** A script may make requests of any size. */
  readonly hasScript: boolean;
  /** If `layout.placement` names one of the user's own. */
  readonly ownPlacement: ((blockBytes: number) => Placement) | undefined;
}
