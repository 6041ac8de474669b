import type { Branch } from './branches.js';
import { escapeHtml } from '../../text/html.js';
import { counted } from '../../text/words.js';
import type { Group } from './groups.js';
import type { GoldenResult } from './run.js';
import type { TestReport } from './test-site.js';

/** What was compared with what. */
export interface Occasion {
  readonly site: string;
  readonly standard: string;
  /** Whose answers have just been recorded, if any were. */
  readonly recorded?: 'ssic' | 'server';
}

/** A browser is slow to lay out thousands of open tables. */
const MAX_OPEN = 200;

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
table, ul, dl { font: 13px/1.6 ui-monospace, 'DejaVu Sans Mono', monospace }
table { width: 100%; border-collapse: collapse } details table { border-top: 1px solid var(--line) }
ul { margin: 0; padding: .2rem 1rem .8rem; list-style: none; columns: 20rem; overflow-wrap: anywhere }
td { padding: 0 .6rem; white-space: pre-wrap; overflow-wrap: anywhere; vertical-align: top }
td:not(:last-child) { width: 1%; white-space: pre; color: var(--soft) } td:first-child { text-align: right; min-width: 2.6rem }
dl { margin: 0; overflow-wrap: anywhere } dt { padding: .4rem 1rem 0; color: var(--soft) } dd { margin: 0; padding: 0 1rem .4rem }
dd + dt { border-top: 1px solid var(--line) } h2 + p { margin: -.4rem 0 .7rem } details p { padding: .4rem 1rem }
@media (max-width: 30rem) { body { padding: 1.5rem .6rem } td { padding: 0 .25rem } }
mark { color: inherit; border-radius: 2px } .removed { background: var(--red) } .removed mark { background: var(--reds) }
.added { background: var(--green) } .added mark { background: var(--greens) }`;

/** One page that loads nothing else and runs no script. */
export function htmlReport(
  { results, branches }: TestReport,
  groups: readonly Group[],
  { site, standard, recorded }: Occasion,
): string {
  const named = (wanted: GoldenResult['outcome']): string[] =>
    results.filter(({ outcome }) => outcome === wanted).map(({ name }) => name);
  const [same, different, fresh] = [named('same'), named('different'), named('new')];
  const missed = branches.filter(({ isReached }) => !isReached);
  const failed = recorded ? 0 : different.length + fresh.length;
  const total = counted(results.length, 'response');
  const verdict = recorded
    ? `Recorded ${total}`
    : failed > 0
      ? `${failed} of ${total} failed`
      : 'Every response is the same';
  const isUpdate = recorded === 'ssic';
  const figure = (value: number | string, label: string): string => `<div><b>${value}</b>${label}</div>`;
  const section = (title: string, { length }: readonly unknown[], content: string): string =>
    length > 0 ? `<h2>${title}</h2>\n${content}\n` : '';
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
    figure(different.length, isUpdate ? 'changed' : recorded ? 'different in ssic' : 'different'),
    figure(fresh.length, recorded ? 'new' : 'not recorded'),
    branches.length > 0 ? figure(`${branches.length - missed.length} of ${branches.length}`, 'branches reached') : '',
  ].join('')}</div>
${[
  section(
    isUpdate ? 'Changes' : 'Differences',
    groups,
    `<p>Lines with &minus; ${isUpdate ? 'were recorded before, and lines with + are recorded now' : 'were expected, and lines with + came in their place'}.</p>\n${groups.map(groupCard).join('\n')}`,
  ),
  section(
    recorded ? 'New' : 'Not recorded',
    fresh,
    list(`Requests that ${recorded ? 'had' : 'have'} no golden file`, fresh, true),
  ),
  section('Branches that no request reached', missed, `<dl class="card">${missed.map(branchRow).join('\n')}</dl>`),
  section('The same', same, list('Requests with no difference', same, false)),
].join('')}</html>
`;
}

function groupCard({ names, place, isRemoval, note, lines }: Group, index: number): string {
  const rows = lines.map(({ sign, number, parts }) => {
    const text = parts.map((part) =>
      part.isChanged ? `<mark>${escapeHtml(part.text)}</mark>` : escapeHtml(part.text),
    );
    return `<tr class="${sign === '-' ? 'removed' : 'added'}"><td>${number ?? ''}<td>${sign}<td>${text.join('')}`;
  });
  const [first = '', ...others] = names;
  const where = `${escapeHtml(first)}${others.length > 0 ? ` and ${others.length.toLocaleString('en')} more` : ''}`;
  const title = place
    ? `${isRemoval ? '<span>Removed next to</span> ' : ''}${escapeHtml(place)} <span>in ${where}</span>`
    : where;
  const rest = others.length > 0 ? list('Requests with this difference', names, false) : '';
  return `<details${index < MAX_OPEN ? ' open' : ''}><summary>${title}</summary><table>${rows.join('')}</table>${note ? `<p>${note}</p>` : ''}${rest}</details>`;
}

function branchRow({ file, line, text }: Branch): string {
  return `<dt>${escapeHtml(file)}:${line}<dd>${escapeHtml(text)}`;
}

function list(title: string, names: readonly string[], isOpen: boolean): string {
  const items = names.map((name) => `<li>${escapeHtml(name)}`).join('');
  return `<details${isOpen ? ' open' : ''}><summary>${title} <span>${names.length}</span></summary><ul>${items}</ul></details>`;
}
