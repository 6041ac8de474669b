import { fromUnicode } from '../../../text/bytes.js';
import type { Diagnostic } from '../../../server/api.js';
import type { Project } from '../../../project/project.js';
import { linesForDisplay } from '../../../project/files/source-text.js';
import { escapeHtml } from '../../../text/html.js';
import { counted } from '../../../text/words.js';

const MAX_FAULTS = 100;
const LINES_AROUND = 2;
const WIDTH = 140;

export const STYLE = `
.ssic { box-sizing: border-box; color: #e7eaf0; background: #191d25; font: 14px/1.5 system-ui, sans-serif; text-align: left }
.ssic.panel { position: fixed; z-index: 2147483647; right: calc(16px * var(--zoom)); bottom: calc(16px * var(--zoom));
  width: min(760px, 100% / var(--zoom) - 32px); max-height: calc(60% / var(--zoom)); scale: var(--zoom); transform-origin: 100% 100%;
  text-size-adjust: none; overflow: auto; border-radius: 10px; border-top: 4px solid #ff6b75; box-shadow: 0 8px 40px #0007 }
.ssic.panel:not([open]) { width: auto } .ssic.whole { max-width: 900px; margin: 8vh auto }
.ssic :focus-visible { outline: 2px solid #8fc1ff; outline-offset: -4px; border-radius: 8px }
.ssic summary { padding: 10px 18px; font-weight: 600; cursor: pointer }
.ssic h1 { margin: 0; padding: 0 18px; font-size: 24px; color: #ff8a92 } .ssic h1 + p { padding: 4px 18px 18px; color: #98a3b5 }
.ssic section { padding: 14px 18px; border-top: 1px solid #303744 } .ssic p { margin: 0; overflow-wrap: anywhere }
.ssic .place, .ssic pre { font: 13px/1.6 ui-monospace, 'DejaVu Sans Mono', monospace } .ssic .place { color: #8fc1ff }
.ssic .place span, .ssic i { color: #8590a3; font-style: normal } .ssic .message { font-size: 16px; font-weight: 600 }
.ssic pre { margin: 10px 0; padding: 10px 12px; overflow-x: auto; border-radius: 6px; background: #0f1218; color: #c3cad6 }
.ssic mark { color: #fff; background: #8b2f39; border-radius: 3px } .ssic .hint { color: #8fe0b0 }`;

/** A page's errors, to lie over it. Empty if it has none. */
export function faultPanel(diagnostics: readonly Diagnostic[], project: Project): string {
  const { length } = errorsOf(diagnostics);
  if (length === 0) return '';
  return `<details class="ssic panel" open><summary aria-keyshortcuts="Escape">${counted(length, 'error')} in this page's templates</summary>${sections(diagnostics, project)}</details>`;
}

/** Stands for a page that failed. */
export function faultPage(diagnostics: readonly Diagnostic[], project: Project): string {
  return wholePage('This page failed', sections(diagnostics, project));
}

/** Stands for every page while the site cannot be opened, as with a bad config. */
export function closedPage(message: string): string {
  return wholePage('The site cannot be opened', `<section><p class="message">${escapeHtml(message)}</p></section>`);
}

function wholePage(title: string, content: string): string {
  return `<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${title}</title>
<style>html { background: #191d25 }${STYLE}</style>
<main class="ssic whole"><h1>${title}</h1><p>It reloads when you save a file.</p>${content}</main>
`;
}

function errorsOf(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'error');
}

function sections(diagnostics: readonly Diagnostic[], project: Project): string {
  const section = (fault: Diagnostic): string => {
    const { file, line, column, code, message, hint } = fault;
    return [
      `<section><p class="place">${escapeHtml(file)}:${line}:${column} <span>${escapeHtml(code)}</span></p>`,
      `<p class="message">${escapeHtml(message)}</p>`,
      frame(fault, project),
      hint ? `<p class="hint">${escapeHtml(hint)}</p>` : '',
      '</section>',
    ].join('');
  };
  const errors = errorsOf(diagnostics);
  const rest = errors.length - MAX_FAULTS;
  const more =
    rest > 0 ? `<section><p>And ${counted(rest, 'more error')}, which ssic check --all lists.</p></section>` : '';
  return errors.slice(0, MAX_FAULTS).map(section).join('') + more;
}

function frame({ file, line, column, length = 1 }: Diagnostic, project: Project): string {
  const first = Math.max(1, line - LINES_AROUND);
  const lines = linesOf(project, fromUnicode(`/${file}`)).slice(first - 1, line + LINES_AROUND);
  const start = column > WIDTH / 2 ? column - WIDTH / 4 : 0;
  const rows = lines.map((whole, index) => {
    const text = whole.slice(start, start + WIDTH);
    const [from, to] = [column - 1 - start, column - 1 - start + length];
    const code =
      first + index === line
        ? `${escapeHtml(text.slice(0, from))}<mark>${escapeHtml(text.slice(from, to) || ' ')}</mark>${escapeHtml(text.slice(to))}`
        : escapeHtml(text);
    return `<i>${String(first + index).padStart(4)}  </i>${code}`;
  });
  return rows.length > 0 ? `<pre>${rows.join('\n')}</pre>` : '';
}

/** Through the project, which reads nothing outside the site. */
function linesOf({ folder, sources }: Project, path: string): string[] {
  const lines = folder.find(path) ? linesForDisplay(sources.textOrEmpty(path)) : [];
  return lines.at(-1) === '' ? lines.slice(0, -1) : lines;
}
