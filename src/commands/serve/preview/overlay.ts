import type { Project } from '../../../project/project.js';
import type { Diagnostic } from '../../../server/api.js';
import { STYLE, faultPanel } from './faults.js';
import { literal, script } from './scripts.js';

/**
 * Shows a page's errors over it, where neither its styles nor its policy on styles can reach them. A phone shrinks a page
 * that has no viewport tag, so the panel is enlarged by as much. Empty, if the page has no errors.
 */
export function overlayScript(diagnostics: readonly Diagnostic[], project: Project): string {
  const html = faultPanel(diagnostics, project);
  if (html === '') return '';
  return script(`
  const host = Object.assign(document.createElement('ssic-errors'), { tabIndex: 1 });
  const root = host.attachShadow({ mode: 'open', delegatesFocus: true });
  root.innerHTML = ${literal(html)};
  root.adoptedStyleSheets = [new CSSStyleSheet()];
  root.adoptedStyleSheets[0].replaceSync(${literal(STYLE)});
  const panel = root.firstChild;
  const fit = () => panel.style.setProperty('--zoom', 1 / Math.min(visualViewport.scale, 1));
  visualViewport.addEventListener('resize', fit);
  addEventListener('load', fit);
  addEventListener('keydown', ({ key }) => key === 'Escape' && (panel.open = false), true);
  addEventListener('DOMContentLoaded', () => (document.head.after(host), fit()));`);
}
