import type { Branch } from './branches.js';
import { escapeHtml } from '../../text/html.js';
import { type DiffLine, diffLines } from './diff.js';
import type { GoldenResult } from './run.js';
import type { TestReport } from './test-site.js';

/** One changed fragment can fail every page of a site. */
const MAX_GROUPS = 200;
const ROW_CLASSES = { '-': 'removed', '+': 'added', ' ': 'same', '…': 'gap' };

const STYLE = `
:root { color-scheme: light dark; --ink: #1c2330; --soft: #5d6879; --paper: #f6f7f9; --card: #fff; --line: #dfe3ea;
  --good: #17753f; --bad: #bf2c37; --red: #ffedee; --reds: #ffc2c6; --green: #e7f8ec; --greens: #a9e9bd }
@media (prefers-color-scheme: dark) { :root { --ink: #e4e8ef; --soft: #98a3b5; --paper: #14171d; --card: #1c2129;
  --line: #313946; --good: #63d391; --bad: #ff8a92; --red: #3a2025; --reds: #772e37; --green: #19301f; --greens: #235f38 } }
* { box-sizing: border-box }
body { margin: 0 auto; max-width: 68rem; padding: 2.5rem 1.25rem; background: var(--paper); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif }
h1 { margin: 0; font-size: 1.7rem } h2 { margin: 2.2rem 0 .7rem; font-size: 1.1rem }
p { margin: .2rem 0; color: var(--soft); overflow-wrap: anywhere } .good { color: var(--good) } .bad { color: var(--bad) }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(9rem, 1fr)); gap: .75rem; margin-top: 1.4rem }
.figures div, details, .card { background: var(--card); border: 1px solid var(--line); border-radius: 8px; overflow: hidden }
.figures div { padding: .7rem 1rem; color: var(--soft) } .figures b { display: block; font-size: 1.5rem; color: var(--ink) }
details { margin-bottom: .75rem } summary { padding: .6rem 1rem; cursor: pointer; font-weight: 600; overflow-wrap: anywhere }
summary span { font-weight: 400; color: var(--soft) } details details { margin: 0; border-width: 1px 0 0; border-radius: 0 }
table, ul { font: 13px/1.6 ui-monospace, 'DejaVu Sans Mono', monospace }
table { width: 100%; border-collapse: collapse } details table { border-top: 1px solid var(--line) }
ul { margin: 0; padding: .2rem 1rem .8rem; list-style: none; columns: 20rem; overflow-wrap: anywhere }
td { padding: 0 .6rem; white-space: pre-wrap; overflow-wrap: anywhere; vertical-align: top }
td:not(:last-child) { width: 1%; white-space: pre; color: var(--soft) } details td:first-child { text-align: right; min-width: 3.5rem }
.card td { padding: .3rem 1rem } .card tr + tr { border-top: 1px solid var(--line) }
mark { color: inherit; border-radius: 2px } .removed { background: var(--red) } .removed mark { background: var(--reds) }
.added { background: var(--green) } .added mark { background: var(--greens) } .gap { background: var(--paper) }`;

/** Requests whose answers differ in the same way. */
export interface Group {
  readonly names: string[];
  readonly lines: readonly DiffLine[];
}

export function groupDifferences(results: readonly GoldenResult[]): Group[] {
  const groups = new Map<string, Group>();
  for (const { name, expected, actual } of results.filter(({ outcome }) => outcome === 'different')) {
    const lines = diffLines(expected, actual);
    const key = JSON.stringify(
      lines.filter(({ sign }) => sign === '-' || sign === '+').map((line) => ({ ...line, number: 0 })),
    );
    const group = groups.get(key) ?? { names: [], lines };
    groups.set(key, group);
    group.names.push(name);
  }
  return [...groups.values()];
}

/** One page that loads nothing else and runs no script. */
export function htmlReport({ results, branches }: TestReport, site: string, standard: string): string {
  const named = (wanted: GoldenResult['outcome']): string[] =>
    results.filter(({ outcome }) => outcome === wanted).map(({ name }) => name);
  const [same, different, fresh] = [named('same'), named('different'), named('new')];
  const groups = groupDifferences(results);
  const missed = branches.filter(({ isReached }) => !isReached);
  const failed = different.length + fresh.length;
  const verdict = failed > 0 ? `${failed} of ${results.length} responses failed` : 'Every response is the same';
  const figure = (value: number | string, label: string): string => `<div><b>${value}</b>${label}</div>`;
  const section = (title: string, { length }: readonly unknown[], content: string): string =>
    length > 0 ? `<h2>${title}</h2>\n${content}\n` : '';
  const more = groups.length > MAX_GROUPS ? `<p>${groups.length - MAX_GROUPS} more are not shown.</p>` : '';
  return `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>ssic test: ${verdict}</title>
<style>${STYLE}</style>
<h1 class="${failed > 0 ? 'bad' : 'good'}">${verdict}</h1>
<p>${escapeHtml(site)}, compared with ${escapeHtml(standard)}</p>
<div class="figures">${[
    figure(same.length, 'the same'),
    figure(different.length, 'different'),
    figure(fresh.length, 'not recorded'),
    branches.length > 0 ? figure(`${branches.length - missed.length} of ${branches.length}`, 'branches reached') : '',
  ].join('')}</div>
${[
  section('Differences', groups, groups.slice(0, MAX_GROUPS).map(groupCard).join('\n') + more),
  section('Not recorded', fresh, list('Requests with no golden file', fresh, true)),
  section(
    'Branches that no request reached',
    missed,
    `<div class="card"><table>${missed.map(branchRow).join('\n')}</table></div>`,
  ),
  section('The same', same, list('Requests that passed', same, false)),
].join('')}</html>
`;
}

function groupCard({ names: [first = '', ...others], lines }: Group): string {
  const rows = lines.map(
    ({ sign, number, before, changed, after }) =>
      `<tr class="${ROW_CLASSES[sign]}"><td>${number ?? ''}<td>${sign}<td>${escapeHtml(before)}<mark>${escapeHtml(changed)}</mark>${escapeHtml(after)}`,
  );
  const rest = others.length > 0 ? list('Requests with the same difference', others, false) : '';
  return `<details open><summary>${escapeHtml(first)} <span>&minus; expected, + actual</span></summary><table>${rows.join('')}</table>${rest}</details>`;
}

function branchRow({ file, line, text }: Branch): string {
  return `<tr><td>${escapeHtml(file)}:${line}<td>${escapeHtml(text)}</tr>`;
}

function list(title: string, names: readonly string[], isOpen: boolean): string {
  const items = names.map((name) => `<li>${escapeHtml(name)}`).join('');
  return `<details${isOpen ? ' open' : ''}><summary>${title} <span>${names.length}</span></summary><ul>${items}</ul></details>`;
}
