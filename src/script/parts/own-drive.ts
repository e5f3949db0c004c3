import type { Mechanics } from '../../../machines/index.ts';
import type { Refuse } from '../../common/fields.ts';
import type { Access as ArmAccess } from '../../model/drives/arm.ts';
import type { Drive } from '../../model/drives/drive.ts';
import { callUserCode } from '../error-location.ts';
import { OwnValues } from './own-values.ts';
import type { Access, OwnDrive } from './parts.ts';

export function ownDrive(name: string, model: OwnDrive, refuse: Refuse): Drive {
  const values = new OwnValues((problem) => refuse(['parts', 'drives', name], problem));
  const part = `the drive "${name}"`;
  const timesOf = (access: Access): Pick<Mechanics, 'seekNs' | 'rotationNs' | 'mediaNs'> => {
    const {
      seekNs = 0,
      rotationNs = 0,
      mediaNs = 0,
    } = values.section(
      callUserCode(part, () => model.access(access)),
      ['seekNs', 'rotationNs', 'mediaNs'],
    );
    return {
      seekNs: values.timeNs('seekNs', seekNs),
      rotationNs: values.timeNs('rotationNs', rotationNs),
      mediaNs: values.timeNs('mediaNs', mediaNs),
    };
  };
  return {
    sectors: model.cylinders * model.sectorsPerCylinder,
    cylinders: model.cylinders,
    segments: model.segments ?? Infinity,
    cylinderOf: (sector) => Math.floor(sector / model.sectorsPerCylinder),
    sectorAt: (cylinder) => cylinder * model.sectorsPerCylinder,
    estimateNs(fromCylinder, { cylinder, sector, bytes }): number {
      const times = timesOf({ fromCylinder, cylinder, sector, bytes, isWrite: false, nowNs: 0, random: () => 0.5 });
      return times.seekNs + times.rotationNs + times.mediaNs;
    },
    createMechanics(clock, random, startCylinder): Mechanics {
      let fromCylinder = startCylinder;
      const mechanics = {
        seekNs: 0,
        rotationNs: 0,
        mediaNs: 0,
        retryNs: 0,
        begin({ cylinder, sector, bytes, isWrite, via = [] }: ArmAccess): void {
          // A stop on the way is an access of which only the seek is made.
          let detourNs = 0;
          for (const stop of via) {
            const atStop = { cylinder: stop, sector: stop * model.sectorsPerCylinder, nowNs: clock.nowNs + detourNs };
            detourNs += timesOf({ fromCylinder, bytes, isWrite: false, random, ...atStop }).seekNs;
            fromCylinder = stop;
          }
          const times = timesOf({
            fromCylinder,
            cylinder,
            sector,
            bytes,
            isWrite,
            nowNs: clock.nowNs + detourNs,
            random,
          });
          Object.assign(mechanics, times, {
            seekNs: detourNs + times.seekNs,
            retryNs: times.rotationNs + times.mediaNs,
          });
          fromCylinder = cylinder;
        },
      };
      return mechanics;
    },
  };
}
