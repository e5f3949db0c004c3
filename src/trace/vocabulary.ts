// The words in which a trace says what happened. They belong to the format and not to the charts, so a view that is
// written against them reads a trace of any release.

export const TRACE_FORMAT = 'spindle-trace';
export const TRACE_VERSION = 1;

/** Phases in which a bus or a disk serves no request. */
export const OUTAGES: ReadonlySet<string | undefined> = new Set(['recalibrating', 'failed', 'reset']);

/** The phase of a mechanism that fills its cache while no request needs it. */
export const READING_AHEAD = 'readingAhead';

/** A *drop* is a missed deadline with no late request: a block was given up, or a session starved. */
export const isDrop = ({ kind }: { readonly kind: string }): boolean => kind === 'missed';

/** The role of every actor that another has invoked or spawned. */
export const CHILD = 'child';

/** A protocol and a child are *opaque*: a user chose the names of their keys, events and delays, so none has a meaning here. */
export const isOpaque = ({ role }: { readonly role: string }): boolean => role === 'protocol' || role === CHILD;

/** The types of the events that start and stop a child. */
export const CHILD_START = 'xstate.init';
export const CHILD_STOP = 'xstate.stop';

/** An event's type for people to read. Those that XState makes up are named as a chart's author writes them. */
export function typeText(type: string): string {
  if (type === CHILD_START || type === CHILD_STOP) return type === CHILD_START ? '(start)' : '(stop)';
  return type
    .replace(/^xstate\.done\.(?:actor\.|state\.(?:.*\.)?)(.*)/, 'onDone($1)')
    .replace(/^xstate\.error\.actor\.(.*)/, 'onError($1)');
}

/** What an event is called in a listing. */
export const eventText = ({ type, timer, delayed }: { type: string; timer?: true; delayed?: true }): string =>
  timer ? `after ${type}` : `${delayed ? 'delayed ' : ''}${typeText(type)}`;

/** The SCSI id of the host adapter. */
export const HOST = 7;

/** Sorts SCSI ids with the winner first. Priority runs 7…0, then 15…8. */
export const byPriority = (a: number, b: number): number => (b ^ 8) - (a ^ 8);

/** `PRE_FETCH` as the standard spells it. */
export const commandName = (command: string | null | undefined): string => (command ?? '').replace('_', '-');
