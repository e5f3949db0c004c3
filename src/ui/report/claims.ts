import { counted, table } from '../../common/table.ts';
import type { AssessedClaim, AssessedFigure } from '../../experiments/reproduce/findings.ts';
import type { Reproduction } from '../../experiments/reproduce/reproduce.ts';
import { estimateText, numberText, withUnit } from '../../experiments/reproduce/shown.ts';
import { CLAIM_VERDICTS, type Stated } from '../../experiments/reproduce/verdict.ts';
import { csv } from './csv.ts';

function boundsText(paper: Exclude<Stated, number>): string {
  if ('above' in paper) return `above ${numberText(paper.above)}`;
  if ('below' in paper) return `below ${numberText(paper.below)}`;
  const [low, high] = [paper.atLeast, paper.atMost].map((end) => (end === undefined ? undefined : numberText(end)));
  if (low === undefined || high === undefined) return low === undefined ? `at most ${high}` : `at least ${low}`;
  return low === high ? `exactly ${low}` : `${low} to ${high}`;
}

export const statedText = ({ paper, unit }: AssessedFigure): string =>
  withUnit(typeof paper === 'number' ? numberText(paper) : boundsText(paper), unit);

const allClaims = ({ papers }: Reproduction): AssessedClaim[] => papers.flatMap(({ claims }) => claims);

export const verdictCounts = (claims: readonly AssessedClaim[]): number[] =>
  CLAIM_VERDICTS.map((verdict) => claims.filter((claim) => claim.verdict === verdict).length);

export function countsText(reproduction: Reproduction): string {
  const claims = allClaims(reproduction);
  const [whole, direction, none] = verdictCounts(claims);
  return `Of ${counted(claims.length, 'claim')}: ${whole} reproduced, ${direction} in direction only, ${none} not reproduced.`;
}

const joined = (figures: readonly AssessedFigure[], text: (figure: AssessedFigure) => string): string =>
  figures.map(text).join('; ') || 'not measured';

/** What `spindle reproduce --json` prints. */
export const claimsDocument = (reproduction: Reproduction): object => ({
  version: 1,
  full: reproduction.isFull,
  claims: allClaims(reproduction).map(({ id, ...claim }) => ({
    id,
    paper: joined(claim.figures, statedText),
    ours: joined(claim.figures, estimateText),
    ...claim,
  })),
});

/** For the terminal: each claim with the figure that decides its verdict. */
export function claimsText(reproduction: Reproduction): string {
  const rows = allClaims(reproduction).map(({ id, verdict, figures }) => {
    const deciding = figures.find((figure) => figure.verdict === verdict);
    return [
      id,
      verdict,
      ...(deciding ? [statedText(deciding), estimateText(deciding), deciding.what] : ['', 'not measured']),
    ];
  });
  if (rows.length === 0) return 'These experiments test no claim of a paper.';
  return `${table([['Claim', 'verdict', 'paper', 'ours', 'figure'], ...rows], Infinity)}\n\n${countsText(reproduction)}`;
}

/** One row for each figure of each claim. */
export function claimsCsv(reproduction: Reproduction): string {
  const rows = allClaims(reproduction).flatMap(({ id, verdict, figures, commands }) => {
    const command = commands.join(' && ');
    if (figures.length === 0) return [[id, verdict, 'not measured', '', '', '', '', '', '', command]];
    return figures.map((figure) => {
      const { what, unit, ours } = figure;
      const [low, high] = ours.interval ?? [];
      return [
        id,
        verdict,
        what,
        unit,
        statedText({ ...figure, unit: '' }),
        ours.value,
        low,
        high,
        figure.verdict,
        command,
      ];
    });
  });
  return csv([
    ['id', 'verdict', 'figure', 'unit', 'paper', 'ours', 'low', 'high', 'figureVerdict', 'command'],
    ...rows,
  ]);
}
