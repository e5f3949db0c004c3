import { assign, sendTo, setup } from 'xstate';
import type { ArrayEvent, ArrayPeer } from '../../../machines/array/vocabulary.ts';
import { append, entry, none, remove } from '../../../machines/lists.ts';
import type { Role } from '../../../machines/role.ts';
import { ROW_BYTES, ROW_SECTORS } from '../../model/array/geometry.ts';
import type { SmallOperation, SmallRequest } from './ports.ts';

/** How many more times each of these may happen. */
export interface Allowance {
  readonly failures: number;
  readonly spares: number;
  readonly resets: number;
  readonly scrubs: number;
}

export interface EnvironmentContext extends Allowance {
  readonly array: ArrayPeer;
  /** Those at the disks, in order of their owners and disks. */
  readonly operations: readonly SmallOperation[];
  /** The clients that wait for an answer, in order. */
  readonly busy: readonly number[];
  readonly failed: readonly number[];
  /** The rows that a rebuild has written, by `rowKey`. */
  readonly rebuilt: readonly string[];
}

export type EnvironmentEvent =
  // From the array's charts.
  | { readonly type: 'REQUEST'; readonly request: SmallOperation }
  | { readonly type: 'COMPLETED'; readonly request: SmallRequest }
  // From the model checker.
  | { readonly type: 'ISSUE'; readonly request: SmallRequest }
  | { readonly type: 'END'; readonly position: number; readonly failed?: true }
  | { readonly type: 'DISK_FAILED' | 'DISK_ADDED'; readonly disk: number }
  | { readonly type: 'SCRUB' };

export const ENVIRONMENT: Role<EnvironmentContext> = { name: 'environment', accepts: [], emits: [], states: [] };

export const rowKey = (disk: number, row: number): string => `${disk} ${row}`;

const rebuiltBy = ({ purpose, isWrite, diskIndex, sector, bytes }: SmallOperation): string[] =>
  purpose === 'rebuild' && isWrite
    ? Array.from({ length: bytes / ROW_BYTES }, (_, row) => rowKey(diskIndex, sector / ROW_SECTORS + row))
    : [];

type Ending = Extract<EnvironmentEvent, { type: 'END' }>;

/** The clients, the disks and the operator of a checked array. A disk may end its operations in any order. */
export const environment = setup({
  types: {
    context: {} as EnvironmentContext,
    input: {} as Allowance & { readonly array: ArrayPeer },
    events: {} as EnvironmentEvent,
  },
  actions: {
    hold: assign({
      operations: ({ context }, operation: SmallOperation) =>
        append(context.operations, operation).toSorted((a, b) => a.owner - b.owner || a.diskIndex - b.diskIndex),
    }),
    answer: sendTo(
      ({ context }, { position }: Ending) => entry(context.operations, position).client,
      ({ context }, { position, failed }: Ending) => ({
        type: 'COMPLETED',
        request: entry(context.operations, position),
        failed,
      }),
    ),
    release: assign(
      ({ context: { operations, resets, rebuilt, failed: failedDisks } }, { position, failed }: Ending) => ({
        operations: operations.toSpliced(position, 1),
        rebuilt: failed ? rebuilt : [...new Set([...rebuilt, ...rebuiltBy(entry(operations, position))])].sort(),
        resets: resets - Number(failed === true && !failedDisks.includes(entry(operations, position).diskIndex)),
      }),
    ),
    markBusy: assign({ busy: ({ context }, client: number) => append(context.busy, client).toSorted((a, b) => a - b) }),
    markIdle: assign({
      busy: ({ context }, client: number) => {
        if (!context.busy.includes(client)) throw new Error('a request is answered twice');
        return remove(context.busy, client);
      },
    }),
    markFailed: assign(({ context }, disk: number) => ({
      failed: append(context.failed, disk).toSorted((a, b) => a - b),
      failures: context.failures - 1,
    })),
    spend: assign(({ context }, key: keyof Allowance) => ({ [key]: context[key] - 1 })),
    tellArray: sendTo(
      ({ context }) => context.array,
      (_, event: object) => event as ArrayEvent,
    ),
  },
}).createMachine({
  id: 'environment',
  context: ({ input }) => ({ ...input, operations: none(), busy: none(), failed: none(), rebuilt: none() }),
  on: {
    REQUEST: { actions: { type: 'hold', params: ({ event }) => event.request } },
    COMPLETED: { actions: { type: 'markIdle', params: ({ event }) => event.request.number } },
    ISSUE: {
      actions: [
        { type: 'markBusy', params: ({ event }) => event.request.number },
        { type: 'tellArray', params: ({ event }) => ({ type: 'REQUEST', request: event.request }) },
      ],
    },
    END: {
      actions: [
        { type: 'answer', params: ({ event }) => event },
        { type: 'release', params: ({ event }) => event },
      ],
    },
    DISK_FAILED: {
      actions: [
        { type: 'markFailed', params: ({ event }) => event.disk },
        { type: 'tellArray', params: ({ event }) => event },
      ],
    },
    DISK_ADDED: {
      actions: [
        { type: 'spend', params: 'spares' },
        { type: 'tellArray', params: ({ event }) => event },
      ],
    },
    SCRUB: {
      actions: [
        { type: 'spend', params: 'scrubs' },
        { type: 'tellArray', params: ({ event }) => event },
      ],
    },
  },
});
