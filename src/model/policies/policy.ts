import type { z } from 'zod';
import type { Mechanics } from '../../../machines/index.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { Drive, Extent } from '../drives/drive.ts';

/** What a policy knows of a request. */
export interface Queued extends Extent {
  /** Rises in order of arrival. */
  readonly id: number;
  readonly isWrite: boolean;
  readonly issuedNs: number;
  /** Infinite for best-effort work. */
  readonly deadlineNs: number;
  /** A policy may set this: the cylinders that the arm goes to on its way to the request. */
  via?: readonly number[];
}

export interface PolicyQueue {
  readonly size: number;
  add(request: Queued): void;
  /** Removes and returns the request to serve now. It is never called on an empty queue. */
  next(): Queued;
}

export interface DiskView {
  readonly clock: Clock;
  readonly drive: Drive;
  readonly startCylinder: number;
  /** The disk itself, for a policy that is allowed to see the platters. */
  mechanics(): Mechanics;
  /** How long a command takes to reach the disk over a free bus. */
  readonly commandNs: number;
}

/** The host does not see the arm, so a policy takes it to be at the last request that it sent, or where it started. */
export interface Policy<Shape extends z.ZodRawShape = z.ZodRawShape> {
  readonly summary: string;
  /** The policy's own keys under `scheduler`. */
  readonly parameters: Shape;
  /** The default of a group's `release`, as the number of equally spaced phases; infinite for one phase a stream. */
  phases?(parameters: z.output<z.ZodObject<Shape>>): number;
  /** The most cylinders that it puts in a request's `via`. */
  detours?(parameters: z.output<z.ZodObject<Shape>>): number;
  /** The default of `channels.maxOutstanding`. */
  readonly maxOutstanding?: number;
  /** The default of `aperiodic.deadline`. */
  readonly aperiodicDeadlineNs?: number;
  createQueue(disk: DiskView, parameters: z.output<z.ZodObject<Shape>>): PolicyQueue;
}

export const shippedPolicy = <Shape extends z.ZodRawShape>(policy: Policy<Shape>): Policy<Shape> => policy;
