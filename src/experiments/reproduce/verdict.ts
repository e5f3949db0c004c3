import type { Estimate } from './estimate.ts';

/** From the best to the worst. */
export const CLAIM_VERDICTS = ['reproduced', 'direction-only', 'not-reproduced'] as const;
export type ClaimVerdict = (typeof CLAIM_VERDICTS)[number];

/** What a paper says of one figure. */
export type Stated =
  /** A number that it prints. */
  | number
  /** A range that it prints, or a bound that its words give. */
  | { readonly atLeast?: number; readonly atMost?: number }
  /** An order: one thing beats another, with no word on how much. A tie is not enough. */
  | { readonly above: number }
  | { readonly below: number };

export interface Comparison {
  /** Such as "gain of rt over plain at 512 KiB". */
  readonly what: string;
  readonly unit?: string;
  readonly paper: Stated;
  readonly ours: Estimate;
  /** If the figure is an effect, its value where there is none: 0 for a gain, 1 for a ratio. */
  readonly neutral?: number;
}

const SHARE_OF_FIGURE = 0.1;
const SHARE_OF_EFFECT = 0.25;

export const RULE =
  "Our figure reproduces a number of the paper's if it lies within a tenth of it; if the number is an effect, such as a " +
  'gain or a ratio, within a quarter of the effect. It reproduces a range, a bound or an order if it lies inside it. ' +
  "Otherwise it is direction-only if it is an effect on the paper's side of no effect, and else not-reproduced. A claim " +
  'gets the worst verdict of its figures, and is not-reproduced if it could not be measured.';

function agrees(value: number, paper: Stated, neutral: number | undefined): boolean {
  if (typeof paper === 'number') {
    const tolerance =
      neutral === undefined ? SHARE_OF_FIGURE * Math.abs(paper) : SHARE_OF_EFFECT * Math.abs(paper - neutral);
    return Math.abs(value - paper) <= tolerance * (1 + 1e-12);
  }
  if ('above' in paper) return value > paper.above;
  if ('below' in paper) return value < paper.below;
  return value >= (paper.atLeast ?? -Infinity) && value <= (paper.atMost ?? Infinity);
}

/** 1 or −1 if all that the paper allows lies on that side of no effect, and otherwise 0. */
function sideOf(paper: Stated, neutral: number): number {
  if (typeof paper === 'number') return Math.sign(paper - neutral);
  if ('above' in paper) return Number(paper.above >= neutral);
  if ('below' in paper) return -Number(paper.below <= neutral);
  return Number((paper.atLeast ?? -Infinity) > neutral) - Number((paper.atMost ?? Infinity) < neutral);
}

function verdictAt(value: number, { paper, neutral }: Comparison): ClaimVerdict {
  if (agrees(value, paper, neutral)) return 'reproduced';
  return neutral !== undefined && (value - neutral) * sideOf(paper, neutral) > 0 ? 'direction-only' : 'not-reproduced';
}

export const verdictOf = (comparison: Comparison): ClaimVerdict => verdictAt(comparison.ours.value, comparison);

/** Whether every value in our interval would get the same verdict. */
export function isFirm(comparison: Comparison): boolean {
  const { paper, ours } = comparison;
  const [low, high] = ours.interval ?? [ours.value, ours.value];
  const within = (typeof paper === 'number' ? [paper] : Object.values(paper)).filter(
    (value) => value > low && value < high,
  );
  return [low, high, ...within].every((value) => verdictAt(value, comparison) === verdictOf(comparison));
}

export function worstVerdict(comparisons: readonly Comparison[]): ClaimVerdict {
  const verdicts = comparisons.map(verdictOf);
  return CLAIM_VERDICTS.findLast((verdict) => verdicts.includes(verdict)) ?? 'not-reproduced';
}
