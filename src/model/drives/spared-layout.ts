import { countBelow, lastAtMost } from '../../common/search.ts';
import { Location, SCRATCH, type SectorMap } from './geometry.ts';

/** A zone as it was formatted. Places count physical sectors from the zone's start, or tracks if tracks are spared. */
export interface FormattedZone {
  readonly firstCylinder: number;
  readonly lastCylinder: number;
  readonly sectorsPerTrack: number;
  /** In sectors, which need not be whole. */
  readonly offset: number;
  readonly trackSkew: number;
  readonly cylinderSkew: number;
  /** Sectors at the zone's front that hold no blocks. */
  readonly emptySectors: number;
  readonly spares: number;
  /** Places that are skipped. */
  readonly slips: readonly number[];
  /** A bad place, and the one that stands in for it. */
  readonly defects: readonly (readonly [bad: number, replacement: number])[];
}

export interface Sparing {
  /** What has spares of its own. */
  readonly per: 'track' | 'cylinder' | 'range' | 'zone';
  /** `none`: the zone's count of spares takes no room in it. */
  readonly spares: 'none' | 'sectors' | 'tracks';
  readonly areAtFront?: boolean;
  /** A slip does not use up a spare, but shifts all later blocks of the zone and makes it shorter. */
  readonly slipsShortenZone?: boolean;
}

export interface Format {
  readonly heads: number;
  readonly cylinders: number;
  /** Which cylinders fill their heads in reverse: the odd ones, counted from the zone's start or from the disk's. */
  readonly reversed: 'none' | 'odd-in-zone' | 'odd';
  readonly sparing: Sparing;
  readonly rangeCylinders: number;
  readonly zones: readonly FormattedZone[];
}

const rising = (places: readonly number[]): number[] => [...new Set(places)].sort((a, b) => a - b);

/** The blocks of one zone. A group is a stretch of it with spares of its own. All sizes are in sectors. */
class SparedZone {
  readonly blocks: number;
  private readonly zone: FormattedZone;
  private readonly format: Format;
  private readonly size: number;
  /** The size of a slip, a defect or a spare: a sector or a track. */
  private readonly unit: number;
  private readonly groupSize: number;
  private readonly groupSpares: number;
  private readonly slips: readonly number[];
  /** The same, counted in sectors that are no spares. */
  private readonly slipsAmongBlocks: readonly number[];
  private readonly defects: readonly number[];
  private readonly replacements: ReadonlyMap<number, number>;
  /** Where each slip would be if those before it had not shifted the blocks. */
  private readonly unshiftedSlips: readonly number[];
  private readonly isSkewedBySlips: boolean;
  /** The blocks from the one that was looked up last, as far as they lie in a row; and the place of the first. */
  private rowStart = 0;
  private rowEnd = 0;
  private rowPlace = 0;

  constructor(format: Format, zone: FormattedZone) {
    const { per, spares, slipsShortenZone, areAtFront } = format.sparing;
    const cylinder = format.heads * zone.sectorsPerTrack;
    const unit = spares === 'tracks' ? zone.sectorsPerTrack : 1;
    this.format = format;
    this.zone = zone;
    this.unit = unit;
    this.size = (zone.lastCylinder - zone.firstCylinder + 1) * cylinder;
    this.groupSize = {
      track: zone.sectorsPerTrack,
      cylinder,
      range: format.rangeCylinders * cylinder,
      zone: this.size,
    }[per];
    this.groupSpares = spares === 'none' ? 0 : zone.spares * unit;
    this.slips = rising(zone.slips).map((place) => place * unit);
    const usable = this.groupSize - this.groupSpares;
    this.slipsAmongBlocks = this.slips.map((place) => {
      const within = (place % this.groupSize) - (areAtFront ? this.groupSpares : 0);
      return Math.floor(place / this.groupSize) * usable + Math.max(0, Math.min(usable, within));
    });
    this.replacements = new Map(
      zone.defects.filter(([bad, other]) => bad !== other).map(([bad, other]) => [bad * unit, other * unit]),
    );
    this.defects = rising([...this.replacements.keys()]);
    const lost = Math.floor(this.size / this.groupSize) * this.groupSpares + (slipsShortenZone ? this.slips.length : 0);
    this.blocks = usable > 0 ? this.size - zone.emptySectors - lost : 0;
    this.unshiftedSlips = slipsShortenZone
      ? this.slipsAmongBlocks.map((place, index) => place - index)
      : this.slips.map((place, index) => place - index * unit);
    // Where a track or a cylinder has spares, the skew grows by a sector for each slip on those before.
    this.isSkewedBySlips = per === 'track' || per === 'cylinder';
  }

  /** `block` counts from the zone's first. */
  locate(block: number, into: Location): Location {
    if (block < this.rowStart || block >= this.rowEnd) {
      this.findHome(block);
      if (this.defects.length > 0) this.followDefects();
    }
    return this.locationInRow(block, into);
  }

  /** The cylinder that a block would be on if there were no defects. */
  homeCylinder(block: number): number {
    this.findHome(block);
    const { cylinder } = this.locationInRow(block, SCRATCH);
    this.rowEnd = 0;
    return cylinder;
  }

  private setRow(block: number, place: number, length: number): void {
    this.rowStart = block;
    this.rowEnd = block + length;
    this.rowPlace = place;
  }

  private findHome(block: number): void {
    const { groupSize, groupSpares, slips, unshiftedSlips, unit } = this;
    const { slipsShortenZone, areAtFront } = this.format.sparing;
    const position = block + this.zone.emptySectors;
    const usable = groupSize - groupSpares;
    if (slipsShortenZone) {
      const passed = countBelow(unshiftedSlips, position + 1);
      const shifted = position + passed;
      // Blocks that slipped into the spares of the whole zone have no next group to go to.
      const group = groupSize === this.size ? 0 : Math.floor(shifted / usable);
      const within = shifted - group * usable;
      const untilSlip = passed < slips.length ? this.slipsAmongBlocks[passed]! - shifted : usable;
      const place = group * groupSize + (areAtFront ? groupSpares : 0) + within;
      return this.setRow(block, place, Math.max(1, Math.min(usable - within, untilSlip)));
    }
    const group = Math.floor(position / usable);
    const within = position - group * usable;
    const first = countBelow(slips, group * groupSize);
    const count = countBelow(slips, (group + 1) * groupSize) - first;
    const unslipped = group * groupSize + within + (areAtFront ? Math.max(0, groupSpares - count) : 0);
    const passed = Math.max(0, Math.min(count, countBelow(unshiftedSlips, unslipped + 1 - first * unit) - first));
    const place = unslipped + passed * unit;
    this.setRow(block, place, Math.min(usable - within, passed < count ? slips[first + passed]! - place : usable));
  }

  private followDefects(): void {
    const { unit, defects, rowStart, rowPlace } = this;
    const within = rowPlace % unit;
    const next = countBelow(defects, rowPlace - within);
    if (next === defects.length) return;
    const untilDefect = defects[next]! - rowPlace;
    if (untilDefect > 0) this.rowEnd = Math.min(this.rowEnd, rowStart + untilDefect);
    else this.setRow(rowStart, this.replacements.get(defects[next]!)! + within, unit - within);
  }

  private locationInRow(block: number, into: Location): Location {
    const { heads, reversed } = this.format;
    const { sectorsPerTrack, firstCylinder, offset, trackSkew, cylinderSkew } = this.zone;
    // More slips than spares push the last blocks off the end.
    const place = Math.min(this.rowPlace + block - this.rowStart, this.size - 1);
    const track = Math.floor(place / sectorsPerTrack);
    const onTrack = place - track * sectorsPerTrack;
    const cylinder = Math.floor(track / heads);
    const head = track - cylinder * heads;
    const isReversed = reversed !== 'none' && (cylinder + (reversed === 'odd' ? firstCylinder : 0)) % 2 === 1;
    const slipped = this.isSkewedBySlips ? countBelow(this.slips, place - (place % this.groupSize)) : 0;
    const turns =
      (offset + (track - cylinder) * trackSkew + cylinder * cylinderSkew + slipped + onTrack) / sectorsPerTrack;
    into.cylinder = firstCylinder + cylinder;
    into.head = isReversed ? heads - 1 - head : head;
    into.angle = turns - Math.floor(turns);
    into.sectorsPerTrack = sectorsPerTrack;
    into.sectorsLeft = Math.min(Math.min(this.rowEnd, this.blocks) - block, sectorsPerTrack - onTrack);
    return into;
  }
}

/** Zoned recording with spares, slipped sectors and remapped defects, as in Bucy et al. 2008. */
export class SparedLayout implements SectorMap {
  readonly sectors: number;
  readonly cylinders: number;
  /** How many blocks each zone holds. A layout is of use only if all are above 0. */
  readonly zoneBlocks: readonly number[];
  private readonly zones: readonly SparedZone[];
  private readonly firstBlocks: readonly number[];

  constructor(format: Format) {
    let blocks = 0;
    this.zones = format.zones.map((zone) => new SparedZone(format, zone));
    this.zoneBlocks = this.zones.map((zone) => zone.blocks);
    this.firstBlocks = this.zoneBlocks.map((count) => (blocks += count) - count);
    this.sectors = blocks;
    this.cylinders = format.cylinders;
  }

  /** On a cylinder with no blocks, the next block after it, or the disk's last. */
  sectorAt(cylinder: number): number {
    const cylinderOf = (sector: number): number => {
      const zone = this.zoneOf(sector);
      return this.zones[zone]!.homeCylinder(sector - this.firstBlocks[zone]!);
    };
    if (cylinder <= cylinderOf(0)) return 0;
    return Math.min(this.sectors - 1, 1 + lastAtMost(this.sectors, cylinderOf, cylinder - 1));
  }

  locate(sector: number, into = new Location()): Location {
    const zone = this.zoneOf(sector);
    return this.zones[zone]!.locate(sector - this.firstBlocks[zone]!, into);
  }

  private zoneOf(sector: number): number {
    let index = this.firstBlocks.length - 1;
    while (this.firstBlocks[index]! > sector) index--;
    return index;
  }
}
