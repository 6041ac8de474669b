import type { CheckReport } from '../check.js';
import { escapeHtml as text } from '../../../text/html.js';
import { graphOf } from './graph.js';
import { type Finding, adviceFor, findingsByCode, pagesByNeed } from './summary.js';

const STYLE = `
:root { color-scheme: light dark; --ink: #1c2430; --dim: #5d6878; --line: #dde2ea; --page: #f5f7fa; --card: #fff;
  --error: #c0302b; --warning: #996300; --good: #1c7a45; --accent: #2b5fc7 }
@media (prefers-color-scheme: dark) { :root { --ink: #e4e8ee; --dim: #98a3b3; --line: #313a47; --page: #12161c;
  --card: #1a2029; --error: #ff8a84; --warning: #e6b450; --good: #62cf93; --accent: #86aefc } }
body { margin: 0 auto; max-width: 1080px; padding: 32px 20px 64px; font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--page) }
h1 { margin: 0; font-size: 26px } h2 { margin: 36px 0 10px; font-size: 18px } p { margin: 4px 0 } .dim { color: var(--dim) }
code, pre, svg text { font: 12.5px/1.5 ui-monospace, monospace; overflow-wrap: anywhere }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(130px, 1fr)); gap: 10px; margin: 22px 0 14px }
.tiles div, details, .graph, .advice { background: var(--card); border: 1px solid var(--line); border-radius: 10px }
.tiles div { padding: 12px 16px; color: var(--dim) } .tiles b { display: block; font-size: 28px; line-height: 1.2; color: var(--ink) }
.advice { margin: 0; padding: 12px 16px 12px 34px }
.error, .tiles .error b { color: var(--error) } .warning, .tiles .warning b { color: var(--warning) } .tiles .good b { color: var(--good) }
details { margin: 6px 0 } summary { padding: 9px 14px; cursor: pointer; white-space: nowrap; overflow: hidden; text-overflow: ellipsis }
summary b { display: inline-block; min-width: 3.2em } details ul { margin: 0; padding: 0; list-style: none; max-height: 560px; overflow: auto }
details li { padding: 7px 16px; border-top: 1px solid var(--line) }
pre { margin: 6px 0; padding: 6px 10px; white-space: pre-wrap; background: var(--page); border-radius: 6px }
mark { color: inherit; background: color-mix(in srgb, var(--warning) 25%, transparent) }
.graph { padding: 16px; margin-top: 10px; overflow: auto } svg text { font-size: 11px; fill: var(--ink) }
svg path { fill: none; stroke: var(--dim); opacity: .3; pointer-events: none } svg .back { stroke: var(--error); stroke-dasharray: 4 3; opacity: .8 }
svg rect { fill: var(--page); stroke: var(--line) } .page rect { fill: color-mix(in srgb, var(--accent) 12%, var(--card)) }
.faulty rect { stroke: var(--error) } svg g:hover path { stroke: var(--accent); stroke-width: 2; opacity: 1 }`;

/** One page that loads nothing and has no script. */
export function htmlOf(report: CheckReport, siteName: string): string {
  const { dialect, pages, fragments, programs, includes, diagnostics } = report;
  const statics = pages.filter(({ needs }) => needs.length === 0).map(({ file }) => file);
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const tile = (count: number, label: string, tone = ''): string =>
    `<div class="${count > 0 ? tone : ''}"><b>${count.toLocaleString('en')}</b>${label}</div>`;
  const findings = findingsByCode(report).map(([code, all]) => {
    const heading = `<code class="${all[0]?.severity}">${text(code)}</code> <span class="dim">${text(all[0]?.message ?? '')}</span>`;
    return fold(heading, all.map(findingOf));
  });
  const graph = graphOf(report);
  const programItems = programs.map(
    ({ file, linkedFrom: [first] }) =>
      `${nameOf(file)}${first ? ` <span class="dim">linked from</span> ${nameOf(first)}` : ''}`,
  );
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>ssic check: ${text(siteName)}</title><style>${STYLE}</style>
<h1>${text(siteName)}</h1>
<p class="dim">Checked by ssic in the dialect <b>${dialect.name}</b>, because ${text(dialect.reason)}.</p>
<div class="tiles">${tile(statics.length, 'static pages', 'good')}${tile(pages.length - statics.length, 'dynamic pages')}${tile(fragments.length, 'fragments')}${tile(programs.length, 'programs')}${tile(errors, 'errors', 'error')}${tile(diagnostics.length - errors, 'warnings', 'warning')}</div>
<ul class="advice">${
    adviceFor(report)
      .map((line) => `<li>${text(line)}`)
      .join('') || '<li>The site has no pages.'
  }</ul>
<h2>Findings</h2>
${findings.join('\n') || '<p class="dim">None.</p>'}
<h2>Files</h2>
${pagesByNeed(report)
  .map(([need, files]) => fold(`Pages that depend on ${text(need)}`, files.map(nameOf)))
  .join('\n')}
${fold('Static pages', statics.map(nameOf))}${fold('Fragments', fragments.map(nameOf))}${fold('Programs, which ssic does not run', programItems)}
<h2>Includes</h2>
${
  includes.length === 0
    ? '<p class="dim">No file includes another.</p>'
    : `<p class="dim">Pages are on the left, in one box if they include the same files. A red outline marks an error, and a dashed line a cycle.${graph.omitted > 0 ? ` The ${graph.omitted} least used boxes are not drawn; the JSON report has every include.` : ''}</p>
<div class="graph">${graph.svg}</div>`
}
</html>
`;
}

function fold(heading: string, items: readonly string[]): string {
  if (items.length === 0) return '';
  return `<details><summary><b>${items.length.toLocaleString('en')}</b> ${heading}</summary><ul><li>${items.join('\n<li>')}</ul></details>`;
}

function nameOf(file: string): string {
  return `<code>${text(file)}</code>`;
}

function findingOf({ file, line, column, length = 1, message, hint, source, sourceColumn = 1 }: Finding): string {
  const [start, end] = [column - sourceColumn, column - sourceColumn + length];
  const quoted =
    source &&
    `<pre>${text(source.slice(0, start).trimStart())}<mark>${text(source.slice(start, end))}</mark>${text(source.slice(end))}</pre>`;
  return `${nameOf(`${file}:${line}:${column}`)}<p>${text(message)}</p>${quoted ?? ''}${hint ? `<p class="dim">${text(hint)}</p>` : ''}`;
}
