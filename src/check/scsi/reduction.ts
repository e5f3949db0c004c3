import { isSliced, type Reduction } from './channel-model.ts';
import { HOST_CHARTS } from './modelled-charts.ts';
import { USUAL_MAX_STATES, type ParsedSearch } from './options.ts';

/** The strongest reduction that is known to be sound for these charts. */
function soundReduction(search: ParsedSearch, changed: readonly string[], hasProtocol: boolean): Reduction {
  const { faults, hostPriority, without, writes, arbitration } = search;
  const hasShippedDevices = changed.every((name) => HOST_CHARTS.includes(name));
  if (
    !hasShippedDevices ||
    faults.length > 0 ||
    isSliced(search) ||
    hostPriority === 'lowest' ||
    without.includes('atomic-phases')
  )
    return 'none';
  return changed.length + without.length > 0 ||
    hasProtocol ||
    writes ||
    search.quota !== undefined ||
    arbitration !== 'priority'
    ? 'devices'
    : 'shipped';
}

/** What a user has brought to a check. */
interface OwnParts {
  /** The names of the model's charts that are not the shipped ones. */
  readonly changed: readonly string[];
  readonly hasProtocol: boolean;
  readonly hasProperties: boolean;
  /** It has a scenario or a protocol, which version 1 of the checker did not take. */
  readonly isNew: boolean;
}

export function chooseReduction(
  search: ParsedSearch,
  { changed, hasProtocol, hasProperties, isNew }: OwnParts,
  conflict: (option: string, problem: string) => Error,
): Reduction {
  const sound = soundReduction(search, changed, hasProtocol);
  if (search.reduce && sound === 'none' && changed.every((name) => HOST_CHARTS.includes(name)))
    throw conflict(
      'reduce',
      'there is no reduction with faults, slices, a host of the lowest priority, or without A5.',
    );
  // A reduction may hide what a property depends on. With changed charts, or an assumption switched off by hand, it is
  // off unless it is asked for, so that those searches cover the same states in every release.

  const isReduced = search.reduce ?? (!hasProperties && (isNew || changed.length + search.without.length === 0));
  const mayBeTight = isReduced && sound === 'shipped' && !hasProperties;
  if (search.tight && !mayBeTight)
    throw conflict(
      'tight',
      'is only for the shipped charts and properties, with reads alone, fixed priority and every assumption.',
    );
  // Only where the other reduction has over 20 million states, so that no count of a finished search changes.
  const isHuge =
    search.access === 'fair-tokens' && search.disks === 5 && search.maxOutstanding > 1 && search.tokens > 1;
  const isTight =
    mayBeTight &&
    (search.tight ?? (isHuge && search.walks === undefined && (search.maxStates ?? Infinity) > USUAL_MAX_STATES));
  return isTight ? 'tight' : !isReduced ? 'none' : sound === 'none' && search.reduce ? 'devices' : sound;
}
