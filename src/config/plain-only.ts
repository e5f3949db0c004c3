import type { KeyPath, Refuse } from '../common/fields.ts';
import type { Settings } from './schema.ts';

/** The papers' systems place their own data and have viewers of their own, so they refuse these keys. */
export function refuseUnderSystem({ array, cache, streams, scheduler }: Settings, refuse: Refuse): void {
  const demand = (path: KeyPath, isAbsent: boolean, what: string): void => {
    if (isAbsent) return;
    throw refuse(
      path,
      `${scheduler.policy} places and schedules its own data, and neither it nor its admission test allows for ${what}. ` +
        'Remove this, or choose a plain policy such as edf or cscan',
    );
  };
  demand(['array'], array === undefined, 'an array');
  demand(['cache'], cache === undefined, 'a host cache');
  for (const [index, { segment, speed, jumpEvery }] of streams.entries()) {
    demand(['streams', index, 'segment'], segment === undefined, 'a camera that writes segments');
    demand(['streams', index, 'speed'], speed === 1, 'play at another speed');
    demand(['streams', index, 'jumpEvery'], jumpEvery === undefined, 'viewers who skim');
  }
}

/** On an array, the array says where each block lies. */
export function refusePlacement({ layout }: Settings, refuse: Refuse): void {
  if (layout.placement !== 'striped')
    throw refuse(
      ['layout', 'placement'],
      `"${layout.placement}" chooses a disk for each block, which the array does itself. Remove one of the two`,
    );
}
