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

/** The SCSI id of the host adapter. */
export const HOST = 7;

/** Sorts SCSI ids with the winner first. Priority runs 7…0, then 15…8. */
export const byPriority = (a: number, b: number): number => (b ^ 8) - (a ^ 8);

/** `PRE_FETCH` as the standard spells it. */
export const commandName = (command: string | null | undefined): string => (command ?? '').replace('_', '-');
