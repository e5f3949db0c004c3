import { Markup, markup, type Content } from './markup.ts';

const STYLE = `
body { margin: 0 auto; padding: 32px 24px 64px; max-width: 1180px; font: 15px/1.5 system-ui, sans-serif; color: #1c2128; background: white; }
h1 { font-size: 26px; line-height: 1.2; margin: 0 0 8px; overflow-wrap: anywhere; }
h2 { font-size: 18px; margin: 36px 0 12px; padding-bottom: 4px; border-bottom: 1px solid #d8dde3; }
p { max-width: 80ch; margin: 6px 0; }
a { color: #0b5cad; }
code { font: 13px ui-monospace, monospace; background: #f3f5f7; padding: 1px 4px; border-radius: 3px; }
.note, figcaption { color: #57606a; font-size: 13px; }
.answer { font-size: 19px; margin: 14px 0 6px; }
.warning { color: #9a3412; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 2px 16px; }
dt { color: #57606a; }
dd { margin: 0; overflow-wrap: anywhere; }
pre { font: 13px/1.4 ui-monospace, monospace; background: #f3f5f7; padding: 12px; overflow-x: auto; }
.figures { display: flex; flex-wrap: wrap; gap: 24px 32px; }
figure { margin: 0; max-width: 100%; }
figure > svg { display: block; max-width: 100%; height: auto; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 6px; text-align: left; border-bottom: 1px solid #e6e9ed; }
th { vertical-align: bottom; border-bottom-color: #8c959f; }
td.number, th.number { text-align: right; }
td.number { white-space: nowrap; }
tbody tr:hover { background: #f6f8fa; }
`;

/** A whole page that opens offline. Its policy lets it run nothing and load nothing. */
export function htmlPage(title: string, body: Content): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<h1>${title}</h1>
${body}
</body>
</html>
`.text;
}

/** The first `textColumns` are flush left, and the rest flush right. */
export function htmlTable(header: readonly Content[], rows: readonly (readonly Content[])[], textColumns = 1): Markup {
  const kind = (column: number): Content => column >= textColumns && markup` class="number"`;
  const head = header.map((cell, column) => markup`<th${kind(column)}>${cell}</th>`);
  const body = rows.map(
    (row) => markup`<tr>${row.map((cell, column) => markup`<td${kind(column)}>${cell}</td>`)}</tr>\n`,
  );
  return markup`<div class="table"><table>\n<thead><tr>${head}</tr></thead>\n<tbody>\n${body}</tbody>\n</table></div>\n`;
}

/** `svg` is one of our own plots. */
export const htmlFigure = (svg: string, caption?: Content): Markup =>
  markup`<figure>${new Markup(svg)}${caption !== undefined && markup`<figcaption>${caption}</figcaption>`}</figure>\n`;
