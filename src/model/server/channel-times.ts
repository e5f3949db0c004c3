import type { BusTiming } from '../../../machines/index.ts';

/** How long a command holds the bus, but for a write's data. */
export const commandTenureNs = ({ arbitrationNs, selectionNs, commandNs, messageNs }: BusTiming): number =>
  arbitrationNs + selectionNs + commandNs + messageNs;
