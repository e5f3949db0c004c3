import type { Drive } from '../drive.ts';

/** A drive that a scenario can name. */
export interface CatalogueEntry {
  /** What it is, and its main figures, for `spindle list`. */
  readonly summary: string;

  build(): Drive;
}
