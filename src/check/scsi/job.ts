import { InputError } from '../../common/errors.ts';
import type { ChannelState } from '../../model/metrics/invariants.ts';
import type { Machines } from '../../runtime/channel.ts';
import type { Progress } from '../core/findings.ts';
import type { Search } from './options.ts';
import type { Property, WaitProperty } from './properties.ts';

/** All that a search is given. */
export interface CheckTask {
  readonly search: Search;
  readonly machines: Machines;
  readonly isReduced: boolean;
  readonly properties: ReadonlyMap<string, Property>;
  readonly report: (progress: Progress) => void;
}

/** For each `always` and `sometimes` property, the test of a state that settles it. */
export function decisiveTests({ properties }: CheckTask): [string, (channel: ChannelState) => boolean][] {
  return [...properties].flatMap(([name, property]) => {
    if (property.kind === 'wait') return [];
    return [[name, property.kind === 'always' ? (channel: ChannelState) => !property.test(channel) : property.test]];
  });
}

export function waitsAmong({ properties }: CheckTask): [string, WaitProperty][] {
  return [...properties].filter((entry): entry is [string, WaitProperty] => entry[1].kind === 'wait');
}

export function lineLength({ waiting }: WaitProperty, channel: ChannelState, disk: number): number {
  const length = Number(waiting(channel.disks[disk]!, channel));
  if (length !== (length & 0xff))
    throw new InputError(`a wait's "waiting" must give a whole number from 0 to 255, not ${length}`);
  return length;
}
