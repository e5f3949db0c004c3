import { grouped } from '../../../common/printable.ts';
import type { Facts } from '../../../model/actors/view.ts';
import type { Actor } from '../../../trace/model.ts';

const HEALTH: Readonly<Record<string, string>> = {
  clean: 'The array is clean.',
  scrubbing: 'The array begins a scrub.',
  degraded: 'The array is degraded: it lacks a member.',
  rebuilding: 'The array begins to rebuild a member.',
  failed: 'The array has lost more members than it bears, and fails.',
};

function stripeSentence(name: string, { phase, command, rows: [from = 0, to = 0] = [] }: Facts, before: Facts): string {
  if (phase === 'free') return `${name} has ended its ${before.command}, and gives up its rows.`;
  if (before.phase !== 'free') return `${name} has read what it needs, and writes.`;
  const first = phase === 'writing' ? 'It needs to read nothing, and writes' : 'It begins to read';
  return `${name} has the lock of rows ${grouped(from)} to ${grouped(to - 1)} for a ${command}. ${first}.`;
}

/** What a change in the facts of an array's actor means, if it is worth a sentence. */
export function arraySentence({ role, name }: Actor, now: Facts, before: Facts): string | undefined {
  if (now.phase === before.phase) return undefined;
  if (role === 'array') return HEALTH[now.phase ?? ''];
  if (role === 'stripe') return stripeSentence(name, now, before);
  return role === 'stripeCache' && now.phase === 'full'
    ? 'The stripe cache has no room for the next update.'
    : undefined;
}
