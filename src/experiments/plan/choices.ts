import type { z } from 'zod';
import { ACCESS_METHODS, type Access } from '../../../machines/host/adapter-context.ts';
import { MAX_DISKS } from '../../../machines/scsi/ids.ts';
import { InputError } from '../../common/errors.ts';
import { oneOf, spelled, whole, type Refuse } from '../../common/fields.ts';
import { grouped, quoted } from '../../common/printable.ts';
import { size } from '../../common/units.ts';
import { disksOnChannel } from '../../config/disks-schema.ts';
import { isPointToPoint } from '../../config/links.ts';
import type { Planning } from '../../config/planning-schema.ts';
import type { Settings } from '../../config/schema.ts';
import { POLICIES } from '../../model/policies/index.ts';
import { SYSTEM_POLICIES } from '../../systems/index.ts';
import { valuesOf } from '../sweep/values.ts';

const MAX_CANDIDATES = 500_000;
/** Each may need runs of its own, as nothing is assumed between two of them. */
const MAX_FAMILIES = 2000;
const MAX_BLOCK_BYTES = 2 ** 30;

/** The values to choose among, in the order in which ties are settled. */
export interface Choices {
  readonly channels: readonly number[];
  readonly perChannel: readonly number[];
  readonly blockBytes: readonly number[];
  readonly bufferBlocks: readonly number[];
  readonly policies: readonly string[];
  readonly accesses: readonly Access[];
}

type Key = 'channels' | 'perChannel' | 'blockSize' | 'bufferBlocks' | 'policy' | 'access';

const ascending = (values: readonly number[]): number[] => values.toSorted((a, b) => a - b);

export function choicesOf(planning: Planning, { layout, scheduler, channels }: Settings, refuse: Refuse): Choices {
  const spelledOut = (key: Key, usual: unknown): unknown[] => {
    try {
      return valuesOf(planning[key] ?? usual);
    } catch (error) {
      throw error instanceof InputError ? refuse(['plan', key], error.message) : error;
    }
  };
  const read = <Value>(key: Key, schema: z.ZodType<Value>, usual: unknown): Value[] => {
    const parsed = spelledOut(key, usual).map((value) => {
      const result = schema.safeParse(value);
      if (result.success) return result.data;
      throw refuse(['plan', key], result.error.issues[0]!.message);
    });
    return [...new Set(parsed)];
  };

  const usualPolicies = [...new Set([scheduler.policy, 'cscan', 'rt-window'])];
  for (const policy of spelledOut('policy', usualPolicies)) {
    const name = spelled(policy, Object.keys(SYSTEM_POLICIES));
    if (name === undefined) continue;
    throw refuse(
      planning.policy === undefined ? ['scheduler', 'policy'] : ['plan', 'policy'],
      `${quoted(name)} has its own rules for memory and start-up, which a plan cannot price. Give plan.policy ` +
        'orders for the queue, such as cscan, or size this server with "spindle sweep --capacity"',
    );
  }
  if (planning.access === undefined && spelled(channels.access, ACCESS_METHODS) === undefined) {
    throw refuse(
      ['channels', 'access'],
      `a plan chooses among the shipped protocols, and ${quoted(channels.access)} is your own. Give plan.access, or size this server with "spindle sweep --capacity"`,
    );
  }
  const usualBlocks = [0.5, 1, 2, 4]
    .map((factor) => Math.ceil(factor * layout.blockSize))
    .filter((bytes) => bytes <= MAX_BLOCK_BYTES);
  const usualSizes = [...new Set(usualBlocks)].map((bytes) => `${bytes} B`);

  const hasOwnLinks = isPointToPoint(channels.link);
  const perChannel = ascending(read('perChannel', disksOnChannel, hasOwnLinks ? 1 : `1..${MAX_DISKS}`));
  if (hasOwnLinks && perChannel.at(-1)! > 1)
    throw refuse(
      ['plan', 'perChannel'],
      `on ${channels.link} each disk has a channel of its own. Remove this key, and give the number of disks as plan.channels`,
    );

  const choices: Choices = {
    channels: ascending(read('channels', whole(1, 4096), hasOwnLinks ? '1..256' : '1..32')),
    perChannel,
    blockBytes: ascending(read('blockSize', size(), usualSizes)),
    bufferBlocks: ascending(read('bufferBlocks', whole(2, 10_000), [2, 3, 4, 6])),
    policies: read('policy', oneOf(Object.keys(POLICIES)), usualPolicies),
    accesses: read('access', oneOf(ACCESS_METHODS), [...new Set([channels.access, 'direct', 'fair-tokens'])]),
  };
  checkSize(choices, planning.drives?.length ?? 1, refuse);
  return choices;
}

function checkSize(choices: Choices, drives: number, refuse: Refuse): void {
  const families = drives * choices.blockBytes.length * choices.policies.length * choices.accesses.length;
  const candidates = families * choices.channels.length * choices.perChannel.length * choices.bufferBlocks.length;
  const remedy = 'Give fewer values, or a larger step, as in 64KiB..4MiB:x2';
  if (families > MAX_FAMILIES) {
    const what = `${grouped(families)} combinations of drive, block size, policy and access`;
    throw refuse(['plan'], `there are ${what}, and the limit is ${grouped(MAX_FAMILIES)}. ${remedy}`);
  }
  if (candidates > MAX_CANDIDATES) {
    const what = `${grouped(candidates)} servers to choose from`;
    throw refuse(['plan'], `there are ${what}, and the limit is ${grouped(MAX_CANDIDATES)}. ${remedy}`);
  }
}
