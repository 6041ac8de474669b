import { fromUnicode, toUnicode } from '../../../text/bytes.js';
import { formFields } from '../../core/form.js';
import { mark, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { strftime } from '../conversions/dates.js';
import { urlencode } from '../conversions/text.js';
import { Failure, reasonOf, toByteText, toPortText } from '../platform/command.js';
import { borrow } from '../platform/connections.js';
import { digest, isSameSecret } from '../platform/secrets.js';
import { openStore, pageStoreOf } from '../store/page-store.js';
import { versionsOf } from '../store/versions.js';
import { Table } from '../values/table.js';
import { EDIT_PAGE, argumentNames, promptOf } from '../text/link.js';
import { textChange } from '../text/saving.js';
import { ADMIN, type Unit, mayEdit, textPage, visitorLevel } from '../text/units.js';
import { receiveUpload, uploadPlaces } from './insertions.js';
import { withoutScripts, wordsOf } from './sanitise.js';
import { type Notice, editorHtml, refusalHtml } from './view.js';

type Fields = ReadonlyMap<string, string>;

/** Script in a text cannot run here, where it would have an editor's rights. */
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src * data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'self'";

/** By the value of `saved` in the address to which a save leads. */
const SAVED: ReadonlyMap<string, string> = new Map([
  ['', 'Saved.'],
  ['part', 'Saved, but without scripts, frames and other markup that only the administrator may use. Check the text.'],
  ['blank', 'Saved. The text is blank, so the page shows its own, if it has one.'],
]);

class Conflict extends Failure {
  /** The text that the store has now. */
  readonly theirs: string;

  constructor(theirs: string) {
    super();
    this.theirs = theirs;
  }
}

/** The built-in Text Edit page: a form on GET, and on POST a save, a restore or an upload. */
export async function editPage(page: PageContext): Promise<void> {
  await openStore(page);
  const { session, isAvailable } = pageStoreOf(page);
  const fields: Fields = new Map(formFields(page));
  const names = argumentNames(page);
  const given = (part: keyof Unit): string => fields.get(plain(names[part])) ?? '';
  const unit = { page: textPage(page, given('page')), name: given('name'), item: given('item') };
  const isPost = page.ask(({ method }) => method) === 'POST';
  page.setHeader('content-type', 'text/html; charset=utf-8');
  page.setHeader('content-security-policy', POLICY);
  page.setHeader('cache-control', 'no-store');

  if (!isAvailable) return refuse(page, 503, 'The store cannot be reached at the moment.', fields);
  if (unit.name === '' || Object.values(unit).some((part) => part.length > 500))
    return refuse(page, 400, 'Open this page from the Edit link beside a text.', fields);
  if (!mayEdit(page, unit)) return refuse(page, 403, 'You may not edit this text. Log in, and try again.', fields);
  if (isPost && !isSameSecret(fields.get('token') ?? '', session.row.token))
    return refuse(page, 403, 'This form is out of date. Open the editor again.', fields);

  const action = `${EDIT_PAGE}?${(['page', 'name', 'item'] as const).map((part) => `${urlencode(page, plain(names[part]))}=${urlencode(page, unit[part])}`).join('&')}`;
  const saved = SAVED.get(fields.get('saved') ?? 'no');
  if (!isPost) return show(page, unit, action, saved === undefined ? undefined : { kind: 'saved', text: saved });
  if (fields.has('insert')) return receiveUpload(page, fields);

  const { content, hasLost } = await contentOf(page, unit, fields);
  if (content === undefined) return refuse(page, 400, 'The form has no text, or names a version that is gone.', fields);
  if (session.isPhantom)
    return show(page, unit, action, { kind: 'saved', text: 'This is a trial: nothing is stored.' }, content);
  try {
    await save(page, unit, content, fields.get('base') ?? '');
    page.status = 303;
    page.setHeader('location', `${action}&saved${hasLost ? '=part' : content === '' ? '=blank' : ''}`);
  } catch (error) {
    const isConflict = error instanceof Conflict;
    const text = isConflict
      ? 'Not saved: somebody else has changed this text meanwhile. Both texts are below. Copy what you want from theirs, and save again to replace it.'
      : `Not saved: ${toPortText(page.world, reasonOf(page, error))}`;
    page.status = isConflict ? 409 : 503;
    await show(
      page,
      unit,
      action,
      { kind: 'failed', text },
      content,
      error instanceof Conflict ? error.theirs : undefined,
    );
  }
}

/** As byte text. Only the administrator's may hold script, which would otherwise be a way to become one. */
async function contentOf(
  page: PageContext,
  unit: Unit,
  fields: Fields,
): Promise<{ content?: string; hasLost?: boolean }> {
  const { world } = page;
  if (fields.has('restore')) {
    const versions = await borrow(page, (connection) => versionsOf(page, connection, unit));
    return versions.find(({ content }) => digest(content) === fields.get('restore')) ?? {};
  }
  const sent = fields.get('content');
  if (sent === undefined) return {};
  const stored = storedText(page, unit);
  // A browser sends each line end as CRLF.
  const html = stored.includes('\r\n') ? toUnicode(sent) : toUnicode(sent).replaceAll('\r\n', '\n');
  const isTrusted = visitorLevel(page) >= ADMIN || html === toPortText(world, stored);
  const { html: safe, hasLost } = isTrusted ? { html, hasLost: false } : await withoutScripts(html);
  const content = toByteText(
    world,
    safe.replace(/[^\0-\xff]/gu, (character) =>
      toByteText(world, character) === '?' ? `&#${character.codePointAt(0)};` : character,
    ),
  );
  return { content, hasLost };
}

/** `base` is the digest of the text that the editor started from. It is compared while the store is locked. */
function save(page: PageContext, unit: Unit, content: string, base: string): Promise<void> {
  const [file, { store }] = [`text:${unit.page}`, pageStoreOf(page)];
  return borrow(page, async (connection) => {
    const apply = (current: Table | undefined, revision: number): Promise<Table | undefined> => {
      const now = plain(current?.get(unit.item) ?? '');
      if (digest(now) !== base && now !== content) throw new Conflict(now);
      const after = current?.copy() ?? new Table();
      after.set(unit.item, mark(content));
      return Promise.resolve(
        textChange(page, connection, file, unit.name, { before: current, after }).apply(current, revision),
      );
    };
    await store.commit(connection, [{ file, name: unit.name, apply }]);
  });
}

async function show(
  page: PageContext,
  unit: Unit,
  action: string,
  notice?: Notice,
  draft?: string,
  theirs?: string,
): Promise<void> {
  const text = (bytes: string): string => toPortText(page.world, bytes);
  const stored = storedText(page, unit);
  // A draft must come back even if the database has just gone.
  const versions = await borrow(page, (connection) => versionsOf(page, connection, unit)).catch(() => []);
  const html = editorHtml({
    action,
    notice,
    name: text(unit.name + (unit.item && `:${unit.item}`)),
    page: text(unit.page),
    content: text(draft ?? (stored || promptOf(page, unit))),
    base: digest(theirs ?? stored),
    theirs: theirs === undefined ? undefined : text(theirs),
    uploadBytes: page.world.settings.limits.uploadBytes,
    token: pageStoreOf(page).session.row.token,
    places: uploadPlaces(page),
    versions: await Promise.all(
      versions.map(async ({ saved, author, content }) => ({
        id: digest(content),
        time: saved === undefined ? 'At first' : strftime(page, String(saved), '%-d %b %Y, %H:%M'),
        author: text(author),
        words: await wordsOf(text(content)),
      })),
    ),
  });
  page.write(fromUnicode(html));
}

function storedText(page: PageContext, unit: Unit): string {
  return plain(pageStoreOf(page).store.file(`text:${unit.page}`).get(unit.name)?.get(unit.item) ?? '');
}

/** The text that was sent is shown again, so that a login that has ended loses no work. */
function refuse(page: PageContext, status: number, reason: string, fields: Fields): void {
  page.status = status;
  page.write(fromUnicode(refusalHtml(reason, toUnicode(fields.get('content') ?? ''))));
}
