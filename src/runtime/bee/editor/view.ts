// The HTML of the Text Edit page. All text here is Unicode.

import { escapeHtml as escape } from '../../ssi/encodings.js';
import { tooLarge } from '../store/uploads.js';
import type { Places } from './insertions.js';

export interface Notice {
  readonly kind: 'saved' | 'failed';
  readonly text: string;
}

export interface Editor extends Readonly<Record<'action' | 'name' | 'page' | 'content' | 'base' | 'token', string>> {
  readonly notice: Notice | undefined;
  readonly places: Places;
  readonly uploadBytes: number;
  /** The text that somebody else has saved meanwhile. */
  readonly theirs: string | undefined;
  /** Newest first. */
  readonly versions: readonly Readonly<Record<'id' | 'time' | 'author' | 'words', string>>[];
}

const EXCERPT = 140;
/** Browsers keep the script and the styles for an hour. Raise this when those no longer fit an older page, or it them. */
const ASSETS = 2;

const EMPTY_DIALOG = `<dialog id="empty" aria-labelledby="empty-title"><form method="dialog"><h2 id="empty-title">The text is empty</h2>
<p>The page may have a text of its own for this place, such as the one that it started with.</p>
<footer><button>Cancel</button><button value="own">Use the page’s own</button><button class="primary" value="empty" autofocus>Leave it empty</button></footer></form></dialog>`;

export function editorHtml(editor: Editor): string {
  const { action, name, page, content, base, token, notice, places, versions, uploadBytes, theirs } = editor;
  const facts = `data-upload-bytes="${uploadBytes}" data-too-large="${tooLarge(uploadBytes)}"${notice?.kind === 'failed' ? ' data-unsaved' : ''}`;
  const hidden = `<input type="hidden" name="token" value="${token}"><input type="hidden" name="base" value="${base}">`;
  const address = escape(encodeURI(page.replace(/^[/\\]+/, '/').replace(/\p{Cs}/gu, '')));
  const history = versions.map(
    (version, index) => `<li><div><time>${version.time}</time>${version.author && ` by ${escape(version.author)}`}</div>
<p>${escape(excerptOf(version.words)) || '<i>No words</i>'}</p>
${index === 0 ? '<span class="current">Current</span>' : `<button name="restore" value="${version.id}">Restore</button>`}</li>`,
  );
  return document(
    `Edit ${escape(name)}`,
    `<header><div><h1>Edit “${escape(name)}”</h1><p>on <a href="${address}">${escape(page)}</a></p></div>
<button id="save" class="primary" form="text">Save</button></header>
<div id="notice">${notice ? `<p class="notice ${notice.kind}" role="${notice.kind === 'failed' ? 'alert' : 'status'}">${escape(notice.text)}</p>` : ''}</div>
<div id="drafts"></div><div id="theirs">${theirs === undefined ? '' : theirsHtml(theirs)}</div>
<main><form id="text" method="post" action="${escape(action)}" ${facts}>${hidden}
<textarea name="content" aria-label="The text">
${escape(content)}</textarea><p id="keys">Ctrl+S saves, and Esc leaves the text.</p></form>
<aside><h2>Versions</h2><form method="post" action="${escape(action)}">${hidden}
${history.length > 0 ? `<ol>${history.join('\n')}</ol>` : '<p>Each save will be listed here.</p>'}</form></aside></main>
${dialog('image', 'Insert an image', 'image/gif,image/jpeg,image/png,image/webp', places.imageFile, places.image, token)}
${dialog('link', 'Link to a file', '', '', places.link, token)}
${EMPTY_DIALOG}
<script src="/textedit/ssic-editor.js?${ASSETS}"></script>`,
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

/** In a frame, their markup can neither run nor break this page. */
function theirsHtml(html: string): string {
  const framed = `<!doctype html><body style="font: 16px/1.5 system-ui, sans-serif; overflow-wrap: anywhere">${html}`;
  return `<h2>Their text</h2><iframe title="Their text" sandbox="allow-same-origin" srcdoc="${escape(framed)}"></iframe>
<details><summary>As HTML</summary><textarea readonly aria-label="Their text as HTML">\n${escape(html)}</textarea></details>
<h2>Your text</h2>`;
}

function dialog(kind: string, title: string, accept: string, fixed: string, folder: string, token: string): string {
  const place = fixed
    ? `<label>Address <input value="${escape(fixed)}" readonly></label>`
    : `<label>Folder <input name="dir" value="${escape(folder)}"></label>`;
  return `<dialog id="${kind}" aria-label="${title}"><form><h2>${title}</h2><input type="hidden" name="token" value="${token}"><input type="hidden" name="insert" value="${kind}">
<label>File <input type="file" name="file" accept="${accept}" required></label>${place}
<label>${kind === 'image' ? 'Description' : 'Text of the link'} <input name="words"></label>
<progress aria-label="Upload" hidden></progress><output role="alert"></output><footer><button type="reset">Cancel</button><button class="primary">Upload</button></footer></form></dialog>`;
}

function excerptOf(words: string): string {
  return words.length > EXCERPT ? `${words.slice(0, EXCERPT)}…` : words;
}

function document(title: string, body: string): string {
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><meta name="robots" content="noindex">
<title>${title}</title><link rel="stylesheet" href="/textedit/ssic-editor.css?${ASSETS}"></head>
<body>${body}</body></html>
`;
}
