// The messages and containers that a template set shows. Files, or the host, stand in for the server's post office.
import { fromUnicode, lowerAscii, toUnicode } from '../../text/bytes.js';
import type { Files, SiteFile } from '../core/files.js';
import type { Report } from '../core/problem.js';
import type { FirstClassObject, FirstClassStore } from '../core/world.js';
import { badData } from './problems.js';

/** The ending of an object's file. Alone, it is the name of a container's. */
export const DATA_ENDING = '.fc.json';

/** What a static host calls a container. It answers here too, so that links to an export's pages hold. */
export const CONTAINER_PAGE = 'index.html';

const MESSAGE_FORM = 141;
const SUBJECT_FIELD = '6';

/** All its text is bytes. */
export interface Item {
  readonly form: number;
  readonly isEditable: boolean;
  /** By their names in lower case. */
  readonly data: ReadonlyMap<string, string>;
  readonly fields: ReadonlyMap<string, string>;
  readonly body: string;
}

export interface Found {
  /** Absent if its file is faulty. */
  readonly item?: Item;
  /** Only a container has them. */
  readonly entries?: { readonly folders: readonly Item[]; readonly items: readonly Item[] };
  /** The file that a fault belongs to. */
  readonly origin: string;
  readonly reports: readonly Report[];
}

export function isDataFile(path: string): boolean {
  return lowerAscii(path).endsWith(DATA_ENDING);
}

/** The objects that these files describe, each as a page that has no file of its own. */
export function objectPagesOf(files: readonly SiteFile[]): SiteFile[] {
  const stems = files.flatMap(({ path, kind }) =>
    kind === 'private' && path.endsWith(DATA_ENDING) ? path.slice(0, -DATA_ENDING.length) : [],
  );
  const containers = new Set(stems.filter((stem) => stem.endsWith('/')));
  const taken = new Set(files.map(({ path }) => path));
  return stems
    .filter((stem) => containers.has(stem.replace(/[^/]*$/, '')))
    .map((stem) => pageAt(containers.has(stem) ? stem + CONTAINER_PAGE : stem))
    .filter(({ path }) => !taken.has(path));
}

export function pageAt(path: string, modified = 0): SiteFile {
  return { path, kind: 'template', type: 'text/html', charset: 'utf-8', size: 0, modified };
}

export function findInFiles(files: Files, path: string): Found | undefined {
  const reports: Report[] = [];
  const dataOf = (stem: string): SiteFile | undefined => files.find(stem + DATA_ENDING);
  // The access rules see only an object's address, so a link must not be a way round them.
  const has = (stem: string, file = dataOf(stem)): boolean => file !== undefined && !(file.realPath && file.guard);
  function read(stem: string): Item | undefined {
    const file = dataOf(stem)?.path ?? '';
    const text = toUnicode(files.textOf(file)).replace(/^\ufeff/, '');
    try {
      return itemOf(text.trim() === '' ? {} : JSON.parse(text), stem);
    } catch (error) {
      const { message } = error as Error;
      const before = text.slice(0, Number(/at position (\d+)/.exec(message)?.[1] ?? 0)).split('\n');
      const place = `${before.length}:${(before.at(-1)?.length ?? 0) + 1}`;
      return void reports.push({ ...badData(fromUnicode(message.replace(/\s+/g, ' '))), path: file, place });
    }
  }

  const folder = path.replace(/\/?$/, '/');
  if (!has(folder)) {
    const isMessage = path !== folder && has(path) && has(path.replace(/[^/]*$/, ''));
    return isMessage ? { item: read(path), origin: path + DATA_ENDING, reports } : undefined;
  }
  const names = files.namesIn?.(folder) ?? [];
  const messages = names.flatMap((name) => (name.endsWith(DATA_ENDING) ? name.slice(0, -DATA_ENDING.length) : []));
  const isListed = (stem: string): boolean => has(stem) && dataOf(stem)?.guard === dataOf(folder)?.guard;
  const listed = (all: readonly string[], ending: string): Item[] =>
    all.toSorted().flatMap((name) => (name && isListed(folder + name + ending) && read(folder + name + ending)) || []);
  const entries = { folders: listed(names, '/'), items: listed(messages, '') };
  return { item: read(folder), entries, origin: folder + DATA_ENDING, reports };
}

export async function findInStore(store: FirstClassStore, path: string): Promise<Found | undefined> {
  const own = path.replace(/(?<=.)\/$/, '');
  const [object, listing] = await Promise.all([store.get(toUnicode(own)), store.list(toUnicode(own))]);
  if (!object && !listing) return undefined;
  async function entryOf(entry: FirstClassObject | string): Promise<Item> {
    if (typeof entry !== 'string') return itemOf(entry, '');
    const inner = `${own.replace(/\/$/, '')}/${fromUnicode(entry)}`;
    return itemOf((await store.get(toUnicode(inner))) ?? {}, inner);
  }
  const [folders, items] = await Promise.all(
    [listing?.folders, listing?.items].map((entries = []) => Promise.all(entries.map(entryOf))),
  );
  const entries = listing ? { folders: folders ?? [], items: items ?? [] } : undefined;
  return { item: itemOf(object ?? {}, own), entries, origin: path, reports: [] };
}

/** It throws for a value of the wrong shape. */
function itemOf(value: unknown, path: string): Item {
  const { form = MESSAGE_FORM, editable = false, data = {}, fields = {}, body = '', ...others } = recordOf(value, 'it');
  const [stray] = Object.keys(others);
  if (stray !== undefined) throw new TypeError(`"${stray}" is none of form, editable, data, fields and body`);
  if (!Number.isInteger(form)) throw new TypeError('"form" must be a whole number');
  if (typeof editable !== 'boolean') throw new TypeError('"editable" must be true or false');
  if (typeof body !== 'string') throw new TypeError('"body" must be a text');
  const header = new Map([['name', /([^/]*)\/?$/.exec(path)?.[1] ?? ''], ...textsOf(data, 'data')]);
  const subject = header.get('subject');
  return {
    form: form as number,
    isEditable: editable,
    data: header,
    fields: new Map([
      ...(subject === undefined ? [] : [[SUBJECT_FIELD, subject] as const]),
      ...textsOf(fields, 'fields'),
    ]),
    body: fromUnicode(body),
  };
}

function textsOf(value: unknown, key: string): [string, string][] {
  return Object.entries(recordOf(value, `"${key}"`)).map(([name, text]) => {
    if (typeof text !== 'string' && typeof text !== 'number' && typeof text !== 'boolean')
      throw new TypeError(`"${name}" in "${key}" must be a text or a number`);
    return [lowerAscii(fromUnicode(name)), fromUnicode(String(typeof text === 'boolean' ? Number(text) : text))];
  });
}

function recordOf(value: unknown, what: string): Readonly<Record<string, unknown>> {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw new TypeError(`${what} must be an object`);
  return value as Record<string, unknown>;
}
