import type { Mechanics } from '../../../machines/index.ts';
import { between, exponential, type Random } from '../../kernel/random.ts';
import type { Drive } from './drive.ts';

/** Times are in nanoseconds. */
export type InlineModel =
  | { readonly kind: 'fixed'; readonly service: number }
  | { readonly kind: 'exponential'; readonly mean: number }
  | { readonly kind: 'uniform'; readonly min: number; readonly max: number };

// Addresses do not affect the service time. They exist so that placements and elevator policies work.
const CYLINDERS = 10_000;
const SECTORS_PER_CYLINDER = 200_000;

function distributionOf(model: InlineModel): { meanNs: number; maxNs?: number; draw(random: Random): number } {
  switch (model.kind) {
    case 'fixed':
      return { meanNs: model.service, maxNs: model.service, draw: () => model.service };
    case 'exponential':
      return { meanNs: model.mean, draw: (random) => exponential(random, model.mean) };
    case 'uniform':
      return {
        meanNs: (model.min + model.max) / 2,
        maxNs: model.max,
        draw: (random) => between(random, model.min, model.max),
      };
  }
}

/** A drive for queueing theory: one draw is the whole service time. */
export function inlineDrive(model: InlineModel): Drive {
  const distribution = distributionOf(model);
  const { maxNs } = distribution;
  return {
    sectors: CYLINDERS * SECTORS_PER_CYLINDER,
    cylinders: CYLINDERS,
    segments: Infinity,
    isArmless: true,
    isInline: true,
    cylinderOf: (sector) => Math.floor(sector / SECTORS_PER_CYLINDER),
    sectorAt: (cylinder) => cylinder * SECTORS_PER_CYLINDER,
    estimateNs: () => distribution.meanNs,
    bounds: maxNs === undefined ? undefined : { accessNs: () => maxNs },
    createMechanics(_, random): Mechanics {
      const mechanics = {
        seekNs: 0,
        rotationNs: 0,
        mediaNs: 0,
        retryNs: distribution.meanNs,

        begin(): void {
          mechanics.mediaNs = Math.round(distribution.draw(random));
        },
      };
      return mechanics;
    },
  };
}
