import type { Mechanics, Request } from '../../../machines/index.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { Random } from '../../kernel/random.ts';
import type { DataSheet, FlashSheet, Motion } from './figures.ts';
import type { SectorMap } from './geometry.ts';

export const SECTOR_BYTES = 512;

export const sectorsIn = (bytes: number): number => Math.ceil(bytes / SECTOR_BYTES);

/** A place on a disk. */
export interface Extent {
  readonly sector: number;
  readonly cylinder: number;
  readonly bytes: number;
}

/** Limits that no access passes, wherever the arm and the platters are. */
export interface Bounds {
  /** From a command's arrival until its data is in the buffer or on the media, if it ends at or before `endSector`. */
  accessNs(bytes: number, isWrite: boolean, endSector?: number): number;
}

/** A rotating drive's plain figures. */
export interface Sheet {
  readonly longestSeekNs: number;
  readonly trackToTrackNs: number;
  readonly turnNs: number;
  /** Under the head, within a track: changes of track are not counted. */
  bytesPerSecond(sector: number): number;
  bytesPerCylinder(sector: number): number;
}

export interface SheetCache {
  /** A rotating drive's, whether its sheet gives it or it is assumed. */
  readonly bytes?: number;
  readonly cachesWrites: boolean;
  /** What a rotating drive with a queue may hold of writes that the host takes for done. */
  readonly writeRoom?: { readonly writes: number; readonly bytes: number } | undefined;
}

/** How long the channel takes over a request's data. */
export type BusTime = (request: Request) => number;

/** A model of drive. It has no state, so disks that are alike share one. */
export interface Drive {
  readonly sectors: number;
  readonly cylinders: number;
  /** How many commands' data the buffer holds at once. */
  readonly segments: number;
  /** The size of one segment. A trace's larger requests are split. */
  readonly segmentBytes?: number;
  /** How many commands it takes at once, if its maker gives a limit. */
  readonly queueLength?: number;
  /** Its controller's times are its own, and take the place of the channel's READ gap and data overhead. */
  readonly firmware?: {
    /** It also sets a least time for a sector on the bus. */
    readonly hasBusTime: boolean;
  };
  /** Its times do not depend on where a request lies. */
  readonly isArmless?: true;
  /** One draw from a distribution is its whole service time. */
  readonly isInline?: true;
  readonly cylinderOf: (sector: number) => number;
  /** The first sector of a cylinder. */
  sectorAt(cylinder: number): number;
  /** The expected service time, as a scheduler that does not know the platter's angle would reckon it. */
  estimateNs(fromCylinder: number, extent: Extent): number;
  /** What an admission test may rely on. Without it the drive can promise nothing. */
  readonly bounds?: Bounds;
  readonly sheet?: Sheet;
  /** The most bytes a second that its media keeps up, if that is known. */
  readonly peakRate?: number;
  /** Of a drive whose platters have an angle. */
  readonly moving?: { readonly motion: Motion; readonly layout: SectorMap };
  /** What it was made from, if that is a data sheet. */
  readonly dataSheet?: DataSheet;
  readonly flashSheet?: FlashSheet;
  /** It is flash whose mechanics can work on several requests at once. */
  readonly isPipelined?: true;
  /** If a drive from a data sheet has been given its cache. */
  readonly sheetCache?: SheetCache;
  /** The state of one disk of this model. */
  createMechanics(clock: Clock, random: Random, startCylinder: number, busNs?: BusTime): Mechanics;
}
