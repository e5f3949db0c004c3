import type { z } from 'zod';
import { ACCESS_METHODS } from '../../../machines/host/adapter-context.ts';
import { isSection, spelled, suggest, type Refuse } from '../../common/fields.ts';
import type { Random } from '../../kernel/random.ts';
import { isMachine } from '../../kernel/support.ts';
import type { Drive } from '../../model/drives/drive.ts';
import type { DiskRequest } from '../../model/io/operation.ts';
import type { Machines } from '../../systems/index.ts';
import { machineProblem } from './own-charts.ts';
import { protocolProblem, type OwnProtocol } from './own-protocol.ts';

/** What a policy chooses from. */
export interface PolicyInput<Memory = unknown> {
  /** In order of arrival, and never empty. */
  readonly queue: [DiskRequest, ...DiskRequest[]];
  /** The cylinder of the last request chosen, or where the arm started. */
  readonly arm: number;
  readonly nowNs: number;
  readonly drive: Pick<Drive, 'cylinders' | 'estimateNs'>;
  /** This disk's own, from the policy's `memory`. */
  readonly memory: Memory;
}

export interface OwnPolicy<Shape extends z.ZodRawShape = z.ZodRawShape, Memory = unknown> {
  /** Its keys under `scheduler`, made with `parameter` or with zod. */
  readonly parameters?: Shape;
  memory?(): Memory;
  choose(input: PolicyInput<Memory>, parameters: z.output<z.ZodObject<Shape>>): DiskRequest | undefined;
}

/** Where one block of a movie lies: an index into the result's `disks`, and a place on that disk counted in blocks. */
export type OwnPlacement = (
  block: { readonly movie: number; readonly block: number; readonly key: number },
  server: { readonly disks: number; readonly channels: number; readonly slots: number },
) => { readonly disk: number; readonly slot: number };

/** A request, `afterNs` after the one before. Without `disk` or `sector`, they are random. */
export interface Arrival {
  readonly afterNs: number;
  readonly disk?: number;
  readonly sector?: number;
  readonly bytes?: number;
  readonly write?: boolean;
  /** Its deadline, from its arrival. */
  readonly withinNs?: number;
}

export type OwnArrivals = (server: {
  readonly random: Random;
  readonly disks: number;
  readonly sectors: number;
}) => Iterable<Arrival>;

export interface Access {
  readonly fromCylinder: number;
  readonly cylinder: number;
  readonly sector: number;
  readonly bytes: number;
  readonly isWrite: boolean;
  readonly nowNs: number;
  readonly random: Random;
}

export interface OwnDrive {
  readonly cylinders: number;
  readonly sectorsPerCylinder: number;
  readonly segments?: number;
  access(access: Access): { readonly seekNs?: number; readonly rotationNs?: number; readonly mediaNs?: number };
}

/** A scenario's own parts. Its other keys, `--set` and `variants` use them by these names. */
export interface Parts {
  readonly policies?: Readonly<Record<string, OwnPolicy>>;
  readonly placements?: Readonly<Record<string, OwnPlacement>>;
  readonly arrivals?: Readonly<Record<string, OwnArrivals>>;
  readonly drives?: Readonly<Record<string, OwnDrive>>;
  readonly protocols?: Readonly<Record<string, OwnProtocol>>;
  readonly machines?: Partial<Machines>;
}

const definedAt = new WeakMap<object, Error>();

/** An error whose stack leads to where a policy was defined, if that is known. */
export const originOf = (policy: OwnPolicy): Error | undefined => definedAt.get(policy);

/** Gives a policy's parameters and memory their types, and lets an error name the line that defines it. */
export function definePolicy<Shape extends z.ZodRawShape = Record<never, never>, Memory = undefined>(
  policy: OwnPolicy<Shape, Memory>,
): OwnPolicy<Shape, Memory> {
  definedAt.set(policy, new Error('defined here'));
  return policy;
}

const has = (part: unknown, method: string): boolean => isSection(part) && typeof part[method] === 'function';
const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) > 0;

function hasParameters({ parameters = {} }: Pick<OwnPolicy, 'parameters'>): boolean {
  return isSection(parameters) && Object.values(parameters).every((schema) => has(schema, 'safeParse'));
}

const isPolicy = (part: unknown): boolean =>
  has(part, 'choose') && hasParameters(part as OwnPolicy) && !('policy' in ((part as OwnPolicy).parameters ?? {}));

export const isProtocol = (part: unknown): part is OwnProtocol =>
  isSection(part) && isMachine(part['machine']) && hasParameters(part);

function isDrive(part: unknown): boolean {
  const { cylinders, sectorsPerCylinder, segments = 1 } = (part ?? {}) as OwnDrive;
  return (
    has(part, 'access') && [cylinders, sectorsPerCylinder, cylinders * sectorsPerCylinder, segments].every(isCount)
  );
}

// Only the `taken` names are refused. Under any other, a user's part goes before a shipped one, so that shipping a new
// part breaks no script.
const KINDS: Readonly<Record<string, { is: (part: unknown) => boolean; what: string; taken?: readonly string[] }>> = {
  policies: {
    is: isPolicy,
    what: 'have a function "choose", and "parameters" made with `parameter`',
    taken: ['fcfs', 'cscan', 'edf', 'fd-scan', 'rt-window'],
  },
  placements: { is: (part) => typeof part === 'function', what: 'be a function', taken: ['striped'] },
  arrivals: { is: (part) => typeof part === 'function', what: 'be a generator function' },
  drives: {
    is: isDrive,
    what: 'have a function "access", and whole "cylinders" and "sectorsPerCylinder"',
    taken: ['hp-c2247', 'ibm-dfhs'],
  },
  protocols: {
    is: isProtocol,
    what: 'be made with defineProtocol({ machine }), and have its "parameters" made with `parameter`',
    taken: ACCESS_METHODS,
  },
  machines: { is: (part) => has(part, 'provide'), what: 'be an XState machine' },
};

export function checkedParts(parts: unknown, refuse: Refuse): Parts {
  if (parts === undefined) return {};
  if (!isSection(parts)) throw refuse(['parts'], `must be a set of keys (${Object.keys(KINDS).join(', ')})`);
  for (const [key, byName = {}] of Object.entries(parts)) {
    if (!Object.hasOwn(KINDS, key)) throw refuse(['parts', key], `unknown key. ${suggest(key, Object.keys(KINDS))}`);
    if (!isSection(byName)) throw refuse(['parts', key], 'must be a set of names, each with its part');
    const { is, what, taken = [] } = KINDS[key]!;
    for (const [name, part] of Object.entries(byName)) {
      const path = ['parts', key, name];
      if (!is(part)) throw refuse(path, `must ${what}. Only a TypeScript or JavaScript scenario can have parts`);
      if (spelled(name, taken)) throw refuse(path, 'a shipped part has this name. Choose another');
      const problem =
        key === 'machines'
          ? machineProblem(name, part)
          : key === 'protocols'
            ? protocolProblem(part as OwnProtocol)
            : undefined;
      if (problem !== undefined) throw refuse(path, problem);
    }
  }
  return parts;
}
