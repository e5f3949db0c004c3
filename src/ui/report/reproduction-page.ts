import type { AssessedClaim, DrawnExhibit, Findings } from '../../experiments/reproduce/findings.ts';
import type { Reproduction } from '../../experiments/reproduce/reproduce.ts';
import { estimateText, numberText } from '../../experiments/reproduce/shown.ts';
import { CLAIM_VERDICTS, RULE, type ClaimVerdict } from '../../experiments/reproduce/verdict.ts';
import { claimsCsv, countsText, statedText, verdictCounts } from './claims.ts';
import { csv } from './csv.ts';
import { linePlot } from './line-plot.ts';
import { Markup, markup } from './markup.ts';
import { htmlFigure, htmlPage, htmlTable } from './page.ts';

const STYLE = `
h3 { font-size: 15px; margin: 24px 0 8px; }
figcaption { max-width: 80ch; }
.figures figure { width: min-content; min-width: min(100%, 560px); max-width: none; }
.figures figure:has(table) { width: auto; max-width: 980px; }
.figures figure > svg { max-width: calc(100vw - 48px); }
.claim { border-top: 1px solid #d8dde3; padding: 10px 0 12px; }
.claim table { margin: 4px 0; width: 100%; max-width: 980px; table-layout: fixed; }
.claim th:first-child { width: 44%; }
.claim code { overflow-wrap: anywhere; }
.verdict { font-size: 12px; font-weight: 600; padding: 2px 8px; border-radius: 10px; white-space: nowrap; }
.reproduced { background: #d9f2e3; color: #0f5132; }
.direction-only { background: #fff0c9; color: #664d03; }
.not-reproduced { background: #fbdcdc; color: #842029; }
`;

const badge = (verdict: ClaimVerdict): Markup => markup`<span class="verdict ${verdict}">${verdict}</span>`;

function claimSection({ id, source, text, verdict, figures, cause, variations, commands }: AssessedClaim): Markup {
  const compared = figures.map((figure) => [
    figure.what,
    statedText(figure),
    estimateText(figure),
    `${figure.verdict}${figure.isFirm ? '' : ' *'}`,
  ]);
  const varied = variations.map((variation) => [variation.choice, variation.what, estimateText(variation)]);
  return markup`<div class="claim" id="${id}">
<p><b>${id}</b> ${badge(verdict)} ${text} <span class="note">${source}</span></p>
${compared.length > 0 && htmlTable(['Figure', 'The paper', 'Ours (interval)', 'Verdict'], compared, Infinity)}
${cause !== undefined && markup`<p><b>Likeliest cause.</b> ${cause}</p>`}
${varied.length > 0 && htmlTable(['Where the paper leaves a choice', 'Figure', 'Ours (interval)'], varied, Infinity)}
${commands.map((command) => markup`<p class="note"><code>${command}</code></p>\n`)}</div>\n`;
}

/** Adds the exhibit's own files to `files`. */
function exhibitSection({ name, counterpartOf, caption, drawn }: DrawnExhibit, files: Map<string, string>): Markup {
  const link = (extension: string, content: string): Markup => {
    files.set(`figures/${name}.${extension}`, content);
    return markup` <a href="figures/${name}.${extension}">${extension.toUpperCase()}</a>`;
  };
  const words = markup`${counterpartOf !== undefined && markup`<b>For ${counterpartOf}.</b> `}${caption}`;
  if ('header' in drawn) {
    const cells = drawn.rows.map((row) => row.map((cell) => (typeof cell === 'number' ? numberText(cell) : cell)));
    const data = link('csv', csv([drawn.header, ...drawn.rows]));
    return markup`<figure>${htmlTable(drawn.header, cells)}<figcaption>${words}${data}</figcaption></figure>\n`;
  }
  const svg = linePlot(drawn);
  const points = drawn.series.flatMap((series) =>
    series.points.map(({ x, y, low, high }) => [series.facet, series.name, x, y, low, high]),
  );
  const data = csv([['panel', 'series', drawn.xLabel, drawn.yLabel, 'low', 'high'], ...points]);
  return htmlFigure(svg, markup`${words}${link('svg', svg)}${link('csv', data)}`);
}

function paperSection(
  { name, title, method, studies, exhibits, claims }: Findings,
  files: Map<string, string>,
): Markup {
  const links = studies.map((study, index) => markup`${index > 0 && ', '}<a href="${study}/report.html">${study}</a>`);
  return markup`<h2 id="${name}">${title}</h2>
${method.map((paragraph) => markup`<p>${paragraph}</p>\n`)}<p class="note">The studies, each with all its runs as CSV: ${links}.</p>
<h3>Figures and tables</h3>
<div class="figures">\n${exhibits.map((exhibit) => exhibitSection(exhibit, files))}</div>
${claims.length > 0 && markup`<h3>Claims</h3>\n${claims.map(claimSection)}`}`;
}

/** The report and the files beside it, by path. The page comes last, so that none of its links is ever dead. */
export function reproductionFiles(reproduction: Reproduction): Map<string, string> {
  const { papers, isFull } = reproduction;
  const files = new Map([['claims.csv', claimsCsv(reproduction)]]);
  const overview = papers.map(({ name, title, claims }) => [
    markup`<a href="#${name}">${title}</a>`,
    ...verdictCounts(claims).map((count) => (claims.length > 0 ? String(count) : '')),
  ]);
  const form = isFull
    ? "This is the full form, with the papers' own run lengths and seeds."
    : 'This is the short form, with shorter runs and fewer seeds than the papers; --full uses theirs.';
  const page = htmlPage('The papers, rerun in Spindle', [
    markup`<style>${new Markup(STYLE)}</style>
<p>${papers.some(({ claims }) => claims.length > 0) && countsText(reproduction)} ${form} The data: <a href="claims.csv">claims.csv</a>.</p>
${htmlTable(['Paper', ...CLAIM_VERDICTS.map(badge)], overview)}
<p><b>The rule.</b> ${RULE}</p>
<p class="note">An interval is the 95% confidence interval of a mean over seeds, or the range over the seeds where a paper
takes their least. A * marks a verdict that another value in the interval would change. Rings in a plot are numbers
from the paper's text.</p>\n`,
    papers.map((paper) => paperSection(paper, files)),
  ]);
  return files.set('report.html', page);
}
