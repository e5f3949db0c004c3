import type { EngineName } from '../../kernel/engines.ts';
import type { ChannelState } from '../../model/metrics/invariants.ts';
import type { Machines } from '../../systems/index.ts';
import type { LiveModel, StoredModel } from '../core/model.ts';
import { LiveWorld } from './live-world.ts';
import type { ParsedSearch } from './options.ts';
import { arrivalAt, Rules } from './rules.ts';
import { TabledWorld } from './tabled-world.ts';
import type { World } from './world.ts';

/** One channel to check. */
export interface ChannelUnderTest {
  readonly search: ParsedSearch;
  readonly machines: Machines;
  readonly isReduced: boolean;
}

export function storedChannel({
  search,
  machines,
  isReduced,
}: ChannelUnderTest): StoredModel<ChannelState> & { readonly world: World } {
  const world = new TabledWorld(machines, search);
  return Object.assign(new Rules(world, search, isReduced), {
    world,
    save: () => world.save(),
    load: (state: number) => world.load(state),
  });
}

export function liveChannel(
  { search, machines, isReduced }: ChannelUnderTest,
  engine: EngineName,
): LiveModel<ChannelState> & { readonly world: LiveWorld } {
  const world = new LiveWorld(engine, machines, search);
  return Object.assign(new Rules(world, search, isReduced), { world, describe: () => world.describe(), arrivalAt });
}
