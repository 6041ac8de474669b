// The HTML of the Text Edit page. All text here is Unicode.

import { escapeHtml as escape } from '../../ssi/encodings.js';
import type { Places } from './insertions.js';

export interface Notice {
  readonly kind: 'saved' | 'failed';
  readonly text: string;
}

export interface Editor extends Readonly<Record<'action' | 'name' | 'page' | 'content' | 'base' | 'token', string>> {
  readonly notice: Notice | undefined;
  readonly places: Places;
  /** Newest first. */
  readonly versions: readonly Readonly<Record<'id' | 'time' | 'author' | 'content', string>>[];
}

const EXCERPT = 140;

export function editorHtml({ action, name, page, content, base, token, notice, places, versions }: Editor): string {
  const hidden = `<input type="hidden" name="token" value="${token}"><input type="hidden" name="base" value="${base}">`;
  const address = escape(encodeURI(page.replace(/^[/\\]+/, '/').replace(/\p{Cs}/gu, '')));
  const history = versions.map(
    (version, index) => `<li><div><time>${version.time}</time>${version.author && ` by ${escape(version.author)}`}</div>
<p>${escape(excerptOf(version.content)) || '<i>No words</i>'}</p>
${index === 0 ? '<span class="current">Current</span>' : `<button name="restore" value="${version.id}">Restore</button>`}</li>`,
  );
  return document(
    `Edit ${escape(name)}`,
    `<header><div><h1>Edit “${escape(name)}”</h1><p>on <a href="${address}">${escape(page)}</a></p></div>
<button class="primary" form="text">Save</button></header>
${notice ? `<p class="notice ${notice.kind}" role="${notice.kind === 'failed' ? 'alert' : 'status'}">${escape(notice.text)}</p>` : ''}
<main><form id="text" method="post" action="${escape(action)}">${hidden}
<textarea name="content" aria-label="The text">
${escape(content)}</textarea></form>
<aside><h2>Versions</h2><form method="post" action="${escape(action)}">${hidden}
${history.length > 0 ? `<ol>${history.join('\n')}</ol>` : '<p>Each save will be listed here.</p>'}</form></aside></main>
${dialog('image', 'Insert an image', 'image/gif,image/jpeg,image/png,image/webp', places.imageFile, places.image, token)}
${dialog('link', 'Link to a file', '', '', places.link, token)}
<script src="/textedit/ssic-editor.js"></script>`,
  );
}

export function refusalHtml(reason: string, draft: string): string {
  const copy =
    draft &&
    `<p>Your text was not saved. Copy it from here:</p><textarea readonly aria-label="Your text">\n${escape(draft)}</textarea>`;
  return document(
    'Edit text',
    `<header><h1>Edit text</h1></header><p class="notice failed" role="alert">${escape(reason)}</p>${copy}`,
  );
}

function dialog(kind: string, title: string, accept: string, fixed: string, folder: string, token: string): string {
  const place = fixed
    ? `<label>Address <input value="${escape(fixed)}" readonly></label>`
    : `<label>Folder <input name="dir" value="${escape(folder)}"></label>`;
  return `<dialog id="${kind}"><form><h2>${title}</h2><input type="hidden" name="token" value="${token}"><input type="hidden" name="insert" value="${kind}">
<label>File <input type="file" name="file" accept="${accept}" required></label>${place}
<label>${kind === 'image' ? 'Description' : 'Text of the link'} <input name="words"></label>
<output role="alert"></output><footer><button type="reset">Cancel</button><button class="primary">Upload</button></footer></form></dialog>`;
}

function excerptOf(html: string): string {
  const words = html
    .slice(0, 4000)
    .replace(/<\/?(a|b|em|font|i|span|strong|u)\b[^<>]*>/gi, '')
    .replace(/<[^<>]*>|&nbsp;/g, ' ')
    .replaceAll('&amp;', '&')
    .replace(/\s+/g, ' ')
    .trim();
  return words.length > EXCERPT ? `${words.slice(0, EXCERPT)}…` : words;
}

function document(title: string, body: string): string {
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width"><meta name="robots" content="noindex">
<title>${title}</title><link rel="stylesheet" href="/textedit/ssic-editor.css"></head>
<body>${body}</body></html>
`;
}
