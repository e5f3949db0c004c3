import { z } from 'zod';
import { STAGE_NAMES } from '../model/actors/stages.ts';
import type { Facts } from '../model/actors/view.ts';
import { LEVELS } from '../model/array/geometry.ts';
import { TRACE_FORMAT, TRACE_VERSION } from './vocabulary.ts';

// The records of a trace, version 1; docs/event-traces.md describes them. A key may be added, but none may change.

export const MAX_CHARTS = 256;
export const MAX_NAME_LENGTH = 1000;
export const MAX_RECORD_LENGTH = 4 * 2 ** 20;
const MAX_CHART_STATES = 2000;
const MAX_CHART_TRANSITIONS = 4000;

const count = z.int().min(0);
const name = z.string().max(MAX_NAME_LENGTH);
const names = z.array(name).max(MAX_CHART_STATES);
const scsiId = count.max(15);
const scsiIds = z.array(scsiId).max(16);
const stage = z.enum(STAGE_NAMES);

/** A value as it is shown, not as the machine holds it: a request is "#12", and a command "READ #12". */
const shown = z.union([z.string(), z.number(), z.boolean(), z.null()]);
const values = z.record(z.string(), z.union([shown, z.array(shown)]));

export const factsSchema: z.ZodType<Facts> = z
  .object({
    phase: name,
    request: count.nullable(),
    disk: scsiId.nullable(),
    command: name.nullable(),
    owner: scsiId.nullable(),
    waiting: scsiIds,
    losers: scsiIds,
    rights: scsiIds,
    prefetching: z.array(count),
    committed: z.array(count),
    cached: count,
    members: z.array(count.nullable()),
    fronts: z.array(count),
    spares: z.array(count),
    rows: z.array(count).max(2),
    queued: count,
    running: z.boolean(),
    level: count,
    capacity: count,
    faults: z.array(name).max(16),
    slackNs: z.number().nullable(),
    plan: z.array(name).max(32),
  })
  .partial();

/** An admission test's answer, or a deadline that was missed with no late request to show for it. */
const note = z.object({
  kind: name,
  /** Why a stream was refused. */
  text: z.string().optional(),
  /** Where a deadline was missed. */
  channel: count.optional(),
  disk: scsiId.optional(),
});

const counterexample = z.object({
  property: name,
  summary: z.string(),
  assumptions: z.array(z.string()),
  disk: scsiId.optional(),
  story: z.array(z.object({ sequence: count, text: z.string() })),
  loopFrom: count.optional(),
});

const drive = z.object({
  name,
  maxOutstanding: count,
  /** Null if the drive has no limit. */
  segments: count.nullable(),
  /** Only for a drive that has a queue of its own. */
  queueDepth: count.optional(),
  cylinders: count,
  /** Only for a drive whose times do not depend on where a request lies, such as flash. */
  armless: z.literal(true).optional(),
});

export const headerSchema = z.object({
  format: z.literal(TRACE_FORMAT),
  version: z.literal(TRACE_VERSION),
  kind: z.literal('header'),
  name,
  scenario: z.record(z.string(), z.unknown()).optional(),
  /** Where the disks differ, a figure of theirs is the greatest, and each mechanism's `drive` has its own. */
  server: z.object({
    access: name,
    maxOutstanding: count,
    /** Null if the drive has no limit. */
    segments: count.nullable(),
    cylinders: count.optional(),
    policy: name.optional(),
    /** Only if it is not by priority. */
    arbitration: name.optional(),
    /** Only for a drive whose times do not depend on where a request lies, such as flash. */
    armless: z.literal(true).optional(),
    /** `rows` are those of one member. */
    array: z.object({ level: z.enum(LEVELS), chunkBytes: count.min(1), rows: count.min(1) }).optional(),
  }),
  /** Of the whole run. */
  durationNs: count.optional(),
  fromNs: count,
  counterexample: counterexample.optional(),
});

const chart = z.object({
  kind: z.literal('chart'),
  /** The machine's id, with a number after it if another chart has that id. */
  name,
  /** Parents first. A state's path is its keys from the root, joined by dots; the root's is "". */
  states: z
    .array(
      z.object({
        path: name,
        type: name,
        initial: z.boolean(),
        entry: names,
        exit: names,
        /** The ids of the children that it invokes. */
        invoke: names.optional(),
        /** Only for a history state that is not shallow. */
        deep: z.literal(true).optional(),
      }),
    )
    .min(1)
    .max(MAX_CHART_STATES),
  transitions: z
    .array(
      z.object({
        source: name,
        targets: names,
        trigger: z.enum(['event', 'after', 'always']),
        /** The event's type, or the delay's name. */
        on: name,
        guard: name.optional(),
        actions: names,
        description: z.string().optional(),
      }),
    )
    .max(MAX_CHART_TRANSITIONS),
});

const actor = z.object({
  kind: z.literal('actor'),
  name,
  role: name,
  chart: name,
  /** Only for a child. */
  parent: name.optional(),
  channel: count.optional(),
  /** A disk's SCSI id, or a token's number. */
  id: count.optional(),
  /** For a mechanism of a simulated server. */
  drive: drive.optional(),
  state: names,
  context: values,
  facts: factsSchema,
});

/** A logical request that is not simply one disk operation. */
const logical = z.object({
  kind: z.literal('logical'),
  id: count,
  client: name,
  /** The volume manager that took it, if one did. */
  via: name.optional(),
  write: z.boolean(),
  bytes: count,
  issuedNs: count,
  deadlineNs: z.number().nullable(),
});

/** A disk operation. */
const request = z.object({
  kind: z.literal('request'),
  id: count,
  client: name,
  /** If the scenario gave it one. */
  name: name.optional(),
  channel: count,
  disk: scsiId,
  write: z.boolean(),
  sector: count,
  cylinder: count,
  bytes: count,
  issuedNs: count,
  deadlineNs: z.number().nullable(),
  /** Only if it is not for a client. */
  purpose: name.optional(),
  /** The id of its `logical` record, if it is not the whole of a request. */
  parent: count.optional(),
  /** Only if the request is in flight when the trace begins. */
  stage: stage.optional(),
});

const event = z.object({
  kind: z.literal('event'),
  sequence: count,
  timeNs: count,
  from: name,
  to: name,
  /** For a timer, the name of its delay. */
  type: name,
  timer: z.literal(true).optional(),
  /** It is the event of a delayed `raise` or `sendTo`. */
  delayed: z.literal(true).optional(),
  cause: count,
  request: count.optional(),
  /** The logical request that the event carries. */
  logical: count.optional(),
  payload: values.optional(),
  /** Positions in the chart's `transitions`. */
  transitions: z.array(count),
  // The rest is there only if the event changed it.
  state: names.optional(),
  context: values.optional(),
  /** The keys that the context no longer has. */
  unset: z.array(z.string()).optional(),
  facts: factsSchema.optional(),
  stages: z.array(z.tuple([count, stage])).optional(),
  /** Of the requests that it ends, those that failed. */
  failed: z.array(count).optional(),
  /** The logical requests that it ends, each with whether it failed. */
  ends: z.array(z.tuple([count, z.boolean()])).optional(),
  notes: z.array(note).optional(),
});

const end = z.object({ kind: z.literal('end'), toNs: count, events: count, cutOff: z.literal(true).optional() });

export const recordSchemas = { chart, actor, logical, request, event, end };

export type Values = z.infer<typeof values>;
export type Note = z.infer<typeof note>;
export type Header = z.infer<typeof headerSchema>;
export type ChartRecord = z.infer<typeof chart>;
export type ChartTransition = ChartRecord['transitions'][number];
export type ActorRecord = z.infer<typeof actor>;
export type DriveRecord = z.infer<typeof drive>;
export type LogicalRecord = z.infer<typeof logical>;
export type RequestRecord = z.infer<typeof request>;
export type EventRecord = z.infer<typeof event>;
export type EndRecord = z.infer<typeof end>;
export type TraceRecord = Header | ChartRecord | ActorRecord | LogicalRecord | RequestRecord | EventRecord | EndRecord;

/** Takes a trace's records in order: the header, the charts, the state at the start, the events, the end. A child and its chart may come among the events. */
export type Sink = (record: TraceRecord) => void;
