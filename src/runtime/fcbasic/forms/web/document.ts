import { fromUnicode } from '../../../../text/bytes.js';
import { folderOf } from '../../../../text/urls.js';
import type { PageContext } from '../../../core/page.js';
import { legible } from '../../platform/grants.js';
import { SCRIPT, STYLES } from './assets.generated.js';
import { type View, escape } from './markup.js';

/** A file of this name beside the program takes the place of our styles. */
export const STYLE_SHEET = 'forms.css';

interface Screen {
  readonly status: number;
  readonly view: View;
  /** A line above the view. */
  readonly banner?: string;
}

const slot = (): { screen?: Screen } => ({});

/** In another site's frame, a user could be led to press a button unawares. */
const POLICY = "frame-ancestors 'self'; form-action 'self'";

/** The page is written when the request ends, since a program that `RunApp` starts may yet print, or show its own. */
export function present(page: PageContext, screen: Screen): void {
  const held = page.state(slot);
  if (!held.screen) page.atEnd(() => write(page, held.screen ?? screen));
  held.screen = screen;
}

function write(page: PageContext, { status, view, banner }: Screen): void {
  const { kind, title, markup } = view;
  const hasOwnStyles = page.world.files.find(folderOf(page.frame.path) + STYLE_SHEET) !== undefined;
  const printed = legible(page, page.output);
  const lines = [
    '<!doctype html>',
    '<html lang="en">',
    '<head>',
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${escape(title || 'Message')}</title>`,
    hasOwnStyles ? `<link rel="stylesheet" href="${STYLE_SHEET}">` : `<style>${STYLES}</style>`,
    view.isLive && `<script type="module">${SCRIPT}</script>`,
    '</head>',
    '<body>',
    `<main class="${kind}">`,
    `<header>${title && `<h1>${escape(title)}</h1>`}${banner ? `<p class="banner" role="status">${banner}</p>` : ''}</header>`,
    markup,
    printed && `<pre>\n${escape(printed)}</pre>`,
    '</main>',
    '</body>',
    '</html>',
  ];
  page.output = fromUnicode(`${lines.filter(Boolean).join('\n')}\n`);
  if (page.status === 200) page.status = status;
  page.setHeader('content-type', 'text/html; charset=utf-8');
  page.setHeader('cache-control', 'no-store');
  page.setHeader('content-security-policy', POLICY);
}
