import { z } from 'zod';
import { depending, flag, list, number, oneOf, section, text, whole } from '../common/fields.ts';
import { size, time } from '../common/units.ts';
import { disksSchema } from './disks-schema.ts';

const price = number(0, 1e12);

const value = depending([text, z.number()], (input) => Number(typeof input === 'number'));

/** A value, a range such as `1..8`, or a list of them. The planner spells them out and checks each. */
const values = depending([value, list(value, 10_000).min(1, 'must have at least one value')], (input) =>
  Number(Array.isArray(input)),
).optional();

const offer = section({
  model: disksSchema({}).shape.model.unwrap(),
  price: price.optional(),
  name: text.optional(),
});

/** The engineer's choices, which only `spindle plan` reads. */
export const planningSchema = section({
  drives: list(offer, 100).min(1, 'must name at least one drive').optional(),
  prices: section({ disk: price.optional(), channel: price.optional(), memory: price.optional() }).prefault({}),
  storage: size('1000000 TB', '0 B').prefault('0 B'),
  maxStartup: time('1 ns').optional(),
  maxResponse: time('1 ns').optional(),
  responseFigure: oneOf(['mean', 'p50', 'p99', 'max']).default('p99'),
  channels: values,
  perChannel: values,
  blockSize: values,
  bufferBlocks: values,
  policy: values,
  access: values,
  seeds: whole(1, 100).default(1),
  confirm: whole(1, 100).default(3),
  outlast: number(0, 10_000).default(50),
  steady: flag.default(true),
  alternatives: whole(0, 5).default(5),
});

export type Planning = z.output<typeof planningSchema>;
