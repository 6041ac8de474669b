// Uploaded files are rows of the store. So replicas share them, and none can ever be found as a page.

import { fromBytes, lowerAscii, toBytes } from '../../../text/bytes.js';
import { plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { Failure, toPortText } from '../platform/command.js';
import { borrow } from '../platform/connections.js';
import { digest } from '../platform/secrets.js';
import { sql } from './schema.js';
import { inTransaction, storeOf } from './store.js';

/** A browser is told to show these, and how each must start. SVG can hold script, and is not among them. */
const IMAGES: ReadonlyMap<string, readonly [type: string, start: RegExp]> = new Map([
  ['gif', ['image/gif', /^GIF8[79]a/]],
  ['jpeg', ['image/jpeg', /^\xff\xd8\xff/]],
  ['jpg', ['image/jpeg', /^\xff\xd8\xff/]],
  ['png', ['image/png', /^\x89PNG/]],
  ['webp', ['image/webp', /^RIFF[^]{4}WEBP/]],
]);
const DOWNLOADS = new Set('csv doc docx mov mp3 mp4 odp ods odt pdf ppt pptx rtf txt wav xls xlsx zip'.split(' '));

export function isImage(path: string): boolean {
  return IMAGES.has(extensionOf(path));
}

export function mayBeUpload(path: string): boolean {
  return isImage(path) || DOWNLOADS.has(extensionOf(path));
}

/** The last part of the name that a browser sent, with nothing that a URL or a path would read. */
export function safeFileName(sent: string): string {
  return plain(sent)
    .replace(/^.*[/\\]/s, '')
    .replace(/[^\w.\x80-\xff-]+/g, '-')
    .replace(/^[.-]+/, '');
}

export function tooLarge(limit: number): string {
  const power = limit >= 1024 ** 2 ? 2 : limit >= 1024 ? 1 : 0;
  return `The file is larger than ${Math.floor((limit / 1024 ** power) * 10) / 10} ${['bytes', 'KB', 'MB'][power]}.`;
}

/** Throws unless the file could be stored. `path` is its address, from the site's root. */
export function checkUpload({ world }: PageContext, path: string, content: string): void {
  const { uploadBytes } = world.settings.limits;
  if (path.length > 255 || !/^(\/[^\0-\x1f./\\?#][^\0-\x1f/\\?#]*)+$/.test(path))
    throw new Failure('The folder or the name of the file cannot be used.');
  if (!mayBeUpload(path))
    throw new Failure(`The kinds of file that can be uploaded are ${[...IMAGES.keys(), ...DOWNLOADS].join(', ')}.`);
  if (IMAGES.get(extensionOf(path))?.[1].test(content) === false)
    throw new Failure('The file is not the kind of image that its name says.');
  if (content.length > uploadBytes) throw new Failure(tooLarge(uploadBytes));
  if (world.files.find(path)) throw new Failure('The site has a file of its own at that address.');
}

/** False, if there is a different upload at the address that may not be replaced. */
export async function saveUpload(
  page: PageContext,
  path: string,
  content: string,
  replaces: boolean,
): Promise<boolean> {
  checkUpload(page, path, content);
  const { world } = page;
  const id = digest(path);
  let isSaved = true;
  await borrow(page, async (connection) => {
    await storeOf(world).prepare(connection);
    await inTransaction(connection, async () => {
      await connection.run('update ssic_store set revision = revision');
      const [old] = replaces ? [] : (await connection.run(sql`select content from ssic_uploads where id = ${id}`)).rows;
      if (old) return void (isSaved = fromBytes(old[0] as Uint8Array) === content);
      await connection.run(sql`delete from ssic_uploads where id = ${id}`);
      const used = Number((await connection.run('select sum(size) from ssic_uploads')).rows[0]?.[0]);
      if (used + content.length > world.settings.limits.allUploadBytes)
        throw new Failure('There is no room for more uploads.');
      await connection.run(
        sql`insert into ssic_uploads values (${id}, ${toPortText(world, path)}, ${Math.floor(page.now() / 1000)}, ${content.length}, ${toBytes(content)})`,
      );
    });
  });
  return isSaved;
}

/** Makes the page's reply the upload at `path`. False, if there is none. */
export async function sendUpload(page: PageContext, path: string): Promise<boolean> {
  const [row] = await borrow(page, async (connection) => {
    await storeOf(page.world).prepare(connection);
    return (await connection.run(sql`select saved, content from ssic_uploads where id = ${digest(path)}`)).rows;
  });
  if (!row) return false;
  const [type] = IMAGES.get(extensionOf(path)) ?? [];
  page.setHeader('content-type', type ?? 'application/octet-stream');
  if (!type) page.setHeader('content-disposition', 'attachment');
  page.setHeader('x-content-type-options', 'nosniff');
  page.setHeader('content-security-policy', "sandbox; default-src 'none'");
  page.setHeader('last-modified', new Date(Number(row[0]) * 1000).toUTCString());
  page.write(fromBytes(row[1] as Uint8Array));
  return true;
}

function extensionOf(path: string): string {
  return lowerAscii(/\.(\w+)$/.exec(path)?.[1] ?? '');
}
