import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { packageFile } from '../../node/shipped.ts';
import { BOOT_ELEMENT } from './protocol.ts';

const ICON = encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">' +
    '<circle cx="8" cy="8" r="5" fill="none" stroke="#3b6cf6" stroke-width="5"/></svg>',
);

const hashOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

/**
 * One of the built pages as a single document. Its policy lets nothing run but its own script, and nothing load but
 * what `allowed` names. Users' text reaches it only as JSON.
 */
export function pageHtml(page: 'inspector' | 'stately', boot: object, allowed: readonly string[]): string {
  const built = (extension: string): string =>
    readFileSync(packageFile('dist', 'page', `${page}.${extension}`), 'utf8');
  const script = built('js').replace(/<(?=\/script|!--)/gi, '\\x3c');
  const style = built('css');
  const policy = ["default-src 'none'", 'img-src data:', `script-src ${hashOf(script)}`, `style-src ${hashOf(style)}`];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${[...policy, ...allowed].join('; ')}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Spindle</title>
<link rel="icon" href="data:image/svg+xml,${ICON}">
<style>${style}</style>
</head>
<body>
<noscript>The inspector needs JavaScript.</noscript>
<div id="app"></div>
<script type="application/json" id="${BOOT_ELEMENT}">${JSON.stringify(boot).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</body>
</html>
`;
}
