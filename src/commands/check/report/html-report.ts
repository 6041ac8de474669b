import { createHash } from 'node:crypto';
import { escapeHtml as text } from '../../../text/html.js';
import { counted, someOf } from '../../../text/words.js';
import type { CheckReport } from '../check.js';
import type { Finding } from '../finding.js';
import { EXPLORER_MARKUP, explorerScript, linkTo } from './explorer.js';
import { type Cause, type Kind, guessesOf, isGuess, kindsOf, pagesByNeed, totalsOf } from './summary.js';
import { verdictOf } from './verdict.js';

const STYLE = `
:root { color-scheme: light dark; --ink: #1c2430; --dim: #5d6878; --line: #dde2ea; --page: #f5f7fa; --card: #fff;
  --error: #c0302b; --warning: #996300; --good: #1c7a45; --accent: #2b5fc7 }
@media (prefers-color-scheme: dark) { :root { --ink: #e4e8ee; --dim: #98a3b3; --line: #313a47; --page: #12161c;
  --card: #1a2029; --error: #ff8a84; --warning: #e6b450; --good: #62cf93; --accent: #86aefc } }
body { margin: 0 auto; max-width: 1080px; padding: 32px 20px 64px; font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--page) }
h1 { margin: 0; font-size: 26px } h2 { margin: 36px 0 10px; font-size: 18px } p { margin: 4px 0 } .dim { color: var(--dim) }
code, pre, .explorer li, .explorer h3 { font: 13px/1.5 ui-monospace, 'DejaVu Sans Mono', monospace } body { overflow-wrap: anywhere }
a { color: var(--accent) } :focus-visible { outline: 2px solid var(--accent); outline-offset: -2px }
.verdict { margin: 18px 0 0; font-size: 20px; font-weight: 600; line-height: 1.35 }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(104px, 1fr)); gap: 10px; margin: 18px 0 14px }
.tiles div, details, .explorer > div, ol { background: var(--card); border: 1px solid var(--line); border-radius: 10px }
.tiles div { padding: 10px 12px; color: var(--dim); font-size: 14px } .tiles b { display: block; font-size: 26px; line-height: 1.2; color: var(--ink) }
ol { margin: 0; padding: 10px 16px 10px 36px } ol li { padding: 3px 0 }
.error, .tiles .error b { color: var(--error) } .warning, .tiles .warning b { color: var(--warning) } .good, .tiles .good b { color: var(--good) }
details { margin: 6px 0 } summary { padding: 9px 14px; cursor: pointer } ul { margin: 0; padding: 0; list-style: none }
details > ul > li { padding: 9px 16px; border-top: 1px solid var(--line) } details > p { padding: 0 16px 10px; margin: 0 }
details details { border: 0; margin: 0 } details details summary { padding: 4px 0; color: var(--dim) } details details > p { padding: 0 }
pre { margin: 6px 0; padding: 6px 10px; white-space: pre-wrap; background: var(--page); border-radius: 6px }
mark { color: inherit; background: color-mix(in srgb, var(--warning) 25%, transparent) }
.explorer { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(320px, 100%), 1fr)); gap: 10px; align-items: start }
.explorer > div { padding: 14px 16px } .explorer h3 { margin: 0; font-size: 16px; font-weight: 600 } h4 { margin: 14px 0 4px }
.explorer ul { max-height: 420px; overflow: auto } .explorer li a { display: inline-block; padding: 4px 0 } label { font-weight: 600 }
input, button { font: inherit; color: inherit; background: var(--page); border: 1px solid var(--dim); border-radius: 6px; padding: 7px 10px }
input { box-sizing: border-box; width: 100%; margin-top: 4px; font-size: 16px } button { margin-top: 6px; cursor: pointer }`;

const SHORT_LIST = 200;

/** One page that loads nothing. */
export function htmlOf(report: CheckReport, siteName: string): string {
  const { dialect, pages, fragments, programs, includes, assumptions, diagnostics } = report;
  const statics = pages.filter(({ needs }) => needs.length === 0).map(({ file }) => file);
  const { errors, warnings } = totalsOf(report);
  const verdict = verdictOf(report);
  const tile = (count: number, noun: string, tone = ''): string =>
    `<div class="${count > 0 ? tone : ''}">${counted(count, noun).replace(/\S+/, '<b>$&</b>')}</div>`;
  const writer = new FindingWriter(report);
  const kinds = kindsOf(diagnostics.filter((finding) => !isGuess(finding))).map((kind) => writer.kindOf(kind));
  const guesses = kindsOf(diagnostics.filter(isGuess)).flatMap(({ causes }) => causes);
  const programItems = programs.map(
    ({ file, linkedFrom }) =>
      `${codeOf(file)}${linkedFrom.length > 0 ? ` <span class="dim">linked from ${text(someOf(linkedFrom))}</span>` : ''}`,
  );
  const files = (title: string, items: readonly string[]): string =>
    fold(`${title} <span class="dim">(${items.length.toLocaleString('en')})</span>`, items);
  const script = includes.length > 0 ? explorerScript(report) : '';
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'">
<title>ssic check: ${text(siteName)}</title><style>${STYLE}</style>
<h1>${text(siteName)}</h1>
<p class="dim">Checked by ssic in the dialect <b>${dialect.name}</b>, because ${text(dialect.reason)}.</p>
<p class="verdict ${verdict.isReady ? 'good' : 'error'}">${text(verdict.text)}</p>
<div class="tiles">${tile(statics.length, 'static page')}${tile(pages.length - statics.length, 'dynamic page')}${tile(fragments.length, 'fragment')}${tile(programs.length, 'program')}${tile(errors, 'error', 'error')}${tile(warnings, 'warning', 'warning')}</div>
${verdict.steps.length > 0 ? `<h2>Next steps</h2>\n<ol>${verdict.steps.map((step) => `<li>${text(step)}`).join('\n')}</ol>` : ''}
<h2>Findings</h2>
${kinds.join('\n') || '<p class="dim">None.</p>'}
${fold(
  `<span class="dim">${text(guessesOf(report) ?? '')}</span>`,
  guesses.map((cause) => writer.causeOf(cause)),
)}
${assumptions.length > 0 ? '<h2>Where the old server may have answered otherwise</h2>' : ''}
${assumptions.map((each) => files(text(each.message), each.files.map(codeOf))).join('\n')}
<h2>Includes</h2>
${script ? `${EXPLORER_MARKUP}\n<script>${script}</script>` : '<p class="dim">No file includes another.</p>'}
<h2>Files</h2>
${pagesByNeed(report)
  .map(([need, names]) => files(`Pages that depend on ${text(need)}`, names.map(codeOf)))
  .join('\n')}
${files('Static pages', statics.map(codeOf))}${files('Fragments', fragments.map(codeOf))}${files('Programs, which ssic does not run', programItems)}
</html>
`;
}

class FindingWriter {
  /** The files that the explorer has something to say about. */
  readonly #explorable: ReadonlySet<string>;
  /** The faults of one fragment mostly reach the same pages, which may be thousands. So each long list is written once. */
  readonly #lists = new Map<string, string>();

  constructor({ includes }: CheckReport) {
    this.#explorable = new Set(includes.flatMap(({ from, to }) => [from, to]));
  }

  kindOf({ code, severity, title, count, causes }: Kind): string {
    const heading = `<b class="${severity}">${counted(count, severity)}</b> ${text(title).replace(/`(.+?)`/g, '<code>$1</code>')} <code class="dim">${text(code)}</code>`;
    return fold(
      heading,
      causes.map((cause) => this.causeOf(cause)),
    );
  }

  causeOf({ findings, pages }: Cause): string {
    const [first, ...others] = findings;
    return [
      `<p><b>${text(first.message)}</b></p>${this.#placeOf(first)}${quoteOf(first)}`,
      first.hint ? `<p>${text(first.hint)}</p>` : '',
      others.length > 0
        ? inner(
            `Also in ${counted(others.length, 'other place')}`,
            others.map((each) => this.#placeOf(each)).join('<br>'),
          )
        : '',
      findings.some((each) => each.pages?.length)
        ? inner(`Reaches ${counted(pages.length, 'page')}`, this.#listOf(pages))
        : '',
    ].join('');
  }

  #placeOf({ file, line, column }: Finding): string {
    const place = codeOf(`${file}:${line}:${column}`);
    return this.#explorable.has(file) ? `<a href="${text(linkTo(file))}">${place}</a>` : place;
  }

  #listOf(pages: readonly string[]): string {
    const list = pages.map(text).join('<br>');
    const earlier = pages.length > SHORT_LIST ? this.#lists.get(list) : undefined;
    if (earlier) return `<a href="#${earlier}">The same pages as an earlier finding</a>`;
    const id = `pages-${this.#lists.size}`;
    if (pages.length <= SHORT_LIST) return `<code>${list}</code>`;
    this.#lists.set(list, id);
    return `<code id="${id}">${list}</code>`;
  }
}

function fold(heading: string, items: readonly string[]): string {
  return items.length === 0
    ? ''
    : `<details><summary>${heading}</summary><ul><li>${items.join('\n<li>')}</ul></details>`;
}

function inner(heading: string, content: string): string {
  return `<details><summary>${heading}</summary><p>${content}</p></details>`;
}

function codeOf(words: string): string {
  return `<code>${text(words)}</code>`;
}

function quoteOf({ column, length = 1, source, sourceColumn = 1 }: Finding): string {
  if (!source) return '';
  const [start, end] = [column - sourceColumn, column - sourceColumn + length];
  return `<pre>${text(source.slice(0, start).trimStart())}<mark>${text(source.slice(start, end))}</mark>${text(source.slice(end))}</pre>`;
}
