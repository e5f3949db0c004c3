// What the layers above know of the systems. All of it follows from the registry, and none of it names a system.
import * as shippedCharts from '../../machines/index.ts';
import type { AllOf } from '../common/fields.ts';
import * as registry from './registry.ts';
import type { System } from './system.ts';

type Registry = typeof registry;
export type SystemName = keyof Registry;

export const SYSTEMS = registry as Readonly<Record<SystemName, unknown>> as Readonly<Record<SystemName, System>>;
export const SYSTEM_NAMES = (Object.keys(registry) as SystemName[]).sort();

const all = SYSTEM_NAMES.map((name) => SYSTEMS[name]);

/** One section of every system, as one. */
function merged<Key extends keyof System>(key: Key): AllOf<NonNullable<Registry[SystemName][Key]>> {
  return Object.assign({}, ...all.map((system) => system[key]));
}

export const SYSTEM_POLICIES = merged('policies');
export const SYSTEM_STREAM_KEYS = merged('streamKeys');
export const SYSTEM_VIEWS = merged('views');
export const ADMISSION_TESTS = merged('fileTests');
export const SYSTEM_TESTS = all.flatMap(({ tests = [] }) => tests);
export const SYSTEM_PLACEMENTS = all.flatMap(({ placements = [] }) => placements);
export const SYSTEM_NOTICES = all.flatMap(({ notices = [] }) => notices);

/** The charts that a server is built from. A user may pass changed ones, made with `.provide()`. */
export type Machines = typeof shippedCharts;

/** With those of a system that `spindle-sim/machines` does not export. */
export const ALL_CHARTS: Machines = { ...merged('charts'), ...shippedCharts };

export const withMachines = (changed: Partial<Machines> = {}): Machines => ({ ...ALL_CHARTS, ...changed });

/** A run's result has the figures of the system that ran, under its name. */
export type SystemResults = {
  readonly [Name in SystemName]?: ReturnType<ReturnType<ReturnType<Registry[Name]['prepare']>['start']>['result']>;
};

export const systemWith = (has: (system: System) => boolean): SystemName | undefined =>
  SYSTEM_NAMES.find((name) => has(SYSTEMS[name]));
