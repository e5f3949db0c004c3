import type { Facts } from '../model/actors/view.ts';
import type { Note } from './format.ts';
import { durationText } from './time-text.ts';
import { isDrop } from './vocabulary.ts';

// The words for slack, plans and notes, which the page and the terminal share.

export const showsPlanning = (facts: Facts | undefined): boolean =>
  facts?.slackNs !== undefined || facts?.plan !== undefined;

export const slackText = (slackNs: number | null): string => (slackNs === null ? 'unlimited' : durationText(slackNs));

export function noteSentence(note: Note, actor: string): string {
  const { kind, text, channel, disk } = note;
  if (isDrop(note)) {
    const place = disk === undefined ? '' : ` on disk ${channel}.${disk}`;
    return `A deadline is missed${place}: a block is given up, or a session starves.`;
  }
  return `${actor} is ${kind}${text === undefined ? '' : `: ${text.replace(/\.$/, '')}`}.`;
}
