import { InputError } from '../../../common/errors.ts';
import { printable } from '../../../common/printable.ts';

/** The oldest that BullMQ works with. */
const OLDEST_MAJOR_VERSION = 5;

/**
 * Reads the answer to INFO, refuses a server that is too old, and gives a warning about one that evicts keys. This
 * takes the place of BullMQ's own check, which prints its warnings once for each connection.
 */
export function checkServer(name: string, info: string): string | undefined {
  const field = (key: string): string => printable(new RegExp(`^${key}:(.*)`, 'm').exec(info)?.[1] ?? '');
  const [version, policy] = [field('redis_version'), field('maxmemory_policy')];
  if (Number.parseInt(version) < OLDEST_MAJOR_VERSION)
    throw new InputError(`--queue: Redis at ${name} is version ${version}. Use ${OLDEST_MAJOR_VERSION}.0 or later.`);
  if (policy === '' || policy === 'noeviction') return undefined;
  return (
    `warning: Redis at ${name} may evict keys when its memory is full, since its maxmemory-policy is ${policy}. ` +
    'Runs may then be repeated or never end. Set the policy to noeviction.'
  );
}
