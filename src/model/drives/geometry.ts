export interface Zone {
  readonly cylinders: number;
  readonly sectorsPerTrack: number;
  /** How many sectors later a track starts than the one before it: on the same cylinder, and on the next. */
  readonly trackSkew: number;
  readonly cylinderSkew: number;
}

/** Where a sector lies. */
export class Location {
  cylinder = 0;
  head = 0;
  /** Where the sector starts, in turns from the index mark: 0 ≤ angle < 1. */
  angle = 0;
  sectorsPerTrack = 0;
  /** This sector and those that follow it on its track with no gap. */
  sectorsLeft = 0;
}

/** For a caller that has done with one location before it, or anything else, asks for the next. */
export const SCRATCH = new Location();

/** Where a drive keeps its sectors. */
export interface SectorMap {
  readonly sectors: number;
  readonly cylinders: number;
  /** The first sector of a cylinder. */
  sectorAt(cylinder: number): number;
  /** Fills in a new location, or the one that is given. */
  locate(sector: number, into?: Location): Location;
}

interface PlacedZone extends Zone {
  readonly firstSector: number;
  readonly firstCylinder: number;
}

/** Zoned recording. Sectors fill a track, then the next head, then the next cylinder, from the outer edge inward. */
export class Geometry implements SectorMap {
  readonly sectors: number;
  readonly cylinders: number;
  private readonly heads: number;
  private readonly zones: readonly PlacedZone[];

  constructor(heads: number, zones: readonly Zone[]) {
    let firstSector = 0;
    let firstCylinder = 0;
    this.zones = zones.map(({ cylinders, sectorsPerTrack, trackSkew, cylinderSkew }) => {
      const placed = { cylinders, sectorsPerTrack, trackSkew, cylinderSkew, firstSector, firstCylinder };
      firstSector += cylinders * heads * sectorsPerTrack;
      firstCylinder += cylinders;
      return placed;
    });
    this.heads = heads;
    this.sectors = firstSector;
    this.cylinders = firstCylinder;
  }

  sectorAt(cylinder: number): number {
    const zone = this.zones.findLast(({ firstCylinder }) => firstCylinder <= cylinder)!;
    return zone.firstSector + (cylinder - zone.firstCylinder) * this.heads * zone.sectorsPerTrack;
  }

  locate(sector: number, into = new Location()): Location {
    let index = this.zones.length - 1;
    while (this.zones[index]!.firstSector > sector) index--;
    const { firstSector, firstCylinder, sectorsPerTrack, trackSkew, cylinderSkew } = this.zones[index]!;
    const track = Math.floor((sector - firstSector) / sectorsPerTrack);
    const onTrack = sector - firstSector - track * sectorsPerTrack;
    const cylinder = Math.floor(track / this.heads);
    // Of the track boundaries before this track, `cylinder` were changes of cylinder and the rest changes of head.
    const turns = ((track - cylinder) * trackSkew + cylinder * cylinderSkew + onTrack) / sectorsPerTrack;
    into.cylinder = firstCylinder + cylinder;
    into.head = track - cylinder * this.heads;
    into.angle = turns - Math.floor(turns);
    into.sectorsPerTrack = sectorsPerTrack;
    into.sectorsLeft = sectorsPerTrack - onTrack;
    return into;
  }
}
