import { shellCommand } from '../../common/shell-command.ts';
import type { LinePlot } from '../sweep/plot-data.ts';
import type { Evidence } from './evidence.ts';
import type { Claim, Paper, Table, Variation } from './paper.ts';
import { isFirm, verdictOf, worstVerdict, type ClaimVerdict, type Comparison } from './verdict.ts';

export interface AssessedFigure extends Comparison {
  readonly verdict: ClaimVerdict;
  /** False if some value in our interval would get another verdict. */
  readonly isFirm: boolean;
}

export interface AssessedClaim extends Pick<Claim, 'id' | 'source' | 'text'> {
  readonly verdict: ClaimVerdict;
  readonly figures: readonly AssessedFigure[];
  /** Only if the claim is not reproduced in full. */
  readonly cause?: string;
  readonly variations: readonly Variation[];
  readonly commands: readonly string[];
}

export interface DrawnExhibit {
  readonly name: string;
  readonly counterpartOf: string | undefined;
  readonly caption: string;
  readonly drawn: LinePlot | Table;
}

/** All that the report says of one paper. */
export interface Findings extends Pick<Paper, 'title' | 'studies'> {
  readonly name: string;
  readonly method: readonly string[];
  readonly claims: readonly AssessedClaim[];
  readonly exhibits: readonly DrawnExhibit[];
}

/** What `--traces` changes in a study. */
export const withTraces = (traces: readonly string[]): Record<string, unknown> => ({ 'streams.0.trace': traces });

function sweepCommand(study: string, paper: Paper, { isFull, traces }: Evidence): string {
  const changes = traces.length > 0 && paper.takeTraces?.includes(study) ? Object.entries(withTraces(traces)) : [];
  const flags = changes.flatMap(([path, value]) => ['--set', `${path}=${JSON.stringify(value)}`]);
  return shellCommand(['sweep', study, ...(isFull ? ['--full'] : []), ...flags, '--out', study]);
}

export async function assess(claim: Claim, paper: Paper, evidence: Evidence): Promise<AssessedClaim> {
  const { id, source, text, cause, studies, commands = [] } = claim;
  const comparisons = await claim.compare(evidence);
  const verdict = worstVerdict(comparisons);
  return {
    id,
    source,
    text,
    verdict,
    figures: comparisons.map((each) => ({ ...each, verdict: verdictOf(each), isFirm: isFirm(each) })),
    ...(verdict !== 'reproduced' && { cause }),
    variations: claim.variations?.(evidence) ?? [],
    commands: [
      ...studies.map((study) => sweepCommand(study, paper, evidence)),
      ...commands.map((each) => `spindle ${each}`),
    ],
  };
}

export async function findingsOf(name: string, paper: Paper, evidence: Evidence): Promise<Findings> {
  const claims: AssessedClaim[] = [];
  for (const claim of paper.claims) claims.push(await assess(claim, paper, evidence));
  const exhibits: DrawnExhibit[] = [];
  for (const exhibit of paper.exhibits) {
    const { counterpartOf, caption } = exhibit;
    const words = typeof caption === 'string' ? caption : caption(evidence);
    exhibits.push({
      name: `${name}-${exhibit.name}`,
      counterpartOf,
      caption: words,
      drawn: await exhibit.draw(evidence),
    });
  }
  return { name, title: paper.title, studies: paper.studies, method: paper.method(evidence), claims, exhibits };
}
