/** What the untimed model takes for granted about time. Each can be switched off. */
export const ASSUMPTIONS = {
  'prompt-arbitration': { label: 'A1', text: 'a free bus that is wanted is arbitrated with no time passing' },
  'long-gap': { label: 'A2', text: 'a READ gap outlasts any unbroken run of commands and statuses' },
  'long-transfer': { label: 'A3', text: 'a transfer outlasts every gap that was open when it began' },
  'instant-host': { label: 'A4', text: "the host's reaction to a status is in the very next arbitration" },
} as const;

export type Assumption = keyof typeof ASSUMPTIONS;
export const ASSUMPTION_NAMES = Object.keys(ASSUMPTIONS) as Assumption[];

/** These apply only to some models, so a result lists them apart. */
export const FURTHER_ASSUMPTIONS = {
  'atomic-phases': { label: 'A5', text: 'nothing happens within a selection, a message, a seek or a rotation' },
  'long-slot': { label: 'A6', text: 'a slot outlasts any unbroken run of commands and statuses' },
  'timers-expire': { label: 'A7', text: 'a fetch ends, and a timer runs out after its delay' },
} as const;

export type FurtherAssumption = keyof typeof FURTHER_ASSUMPTIONS;
export type AnyAssumption = Assumption | FurtherAssumption;

export const ALL_ASSUMPTIONS = { ...ASSUMPTIONS, ...FURTHER_ASSUMPTIONS };
export const ALL_ASSUMPTION_NAMES = Object.keys(ALL_ASSUMPTIONS) as AnyAssumption[];
