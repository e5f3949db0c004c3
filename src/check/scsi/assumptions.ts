/** What the untimed model takes for granted about time. Each can be switched off. */
export const ASSUMPTIONS = {
  'prompt-arbitration': { label: 'A1', text: 'a free bus that is wanted is arbitrated with no time passing' },
  'long-gap': { label: 'A2', text: 'a READ gap outlasts any unbroken run of commands and statuses' },
  'long-transfer': { label: 'A3', text: 'a transfer outlasts every gap that was open when it began' },
  'instant-host': { label: 'A4', text: "the host's reaction to a status is in the very next arbitration" },
} as const;

export type Assumption = keyof typeof ASSUMPTIONS;
export const ASSUMPTION_NAMES = Object.keys(ASSUMPTIONS) as Assumption[];
