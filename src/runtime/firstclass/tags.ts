import { fromUnicode, toUnicode, upperAscii } from '../../text/bytes.js';
import type { PageContext } from '../core/page.js';
import { escapeHtml } from '../ssi/encodings.js';
import { header } from '../ssi/request.js';
import { splitQuery } from '../../text/urls.js';
import { describeBrowser } from './browser.js';
import { dataFor, showing } from './showing.js';

type Tag = (page: PageContext, args: readonly string[]) => string;

const FIELD_FORMATS = ['STRING', 'DATE'];

const nothing: Tag = () => '';
const count: Tag = (_, args) => (args.some((arg) => /^(COUNT|LENGTH)$/i.test(arg)) ? '0' : '');

/** What each known tag prints for a guest with no current object. */
const GUEST_TAGS: ReadonlyMap<string, Tag> = /* @__PURE__ */ new Map<string, Tag>([
  ['BACKGROUND-PICTURE', nothing],
  ['BODY', nothing],
  ['BROWSER', browser],
  ['CALENDAR-ITEM', nothing],
  ['CLOSE', nothing],
  ['FIELD', fieldDefault],
  ['FRAMESET', nothing],
  ['INVITE-LIST', count],
  ['ITEM', nothing],
  ['LIST-ITEM', nothing],
  ['LOGIN', () => '/'],
  ['OBJPATH', (page) => page.ask(({ target }) => splitQuery(target).path)],
  ['OBJURL', (page) => page.ask(({ target }) => target)],
  ['RECIPIENT', nothing],
  ['REMINDER', count],
  ['RESOURCE', count],
]);

/**
 * `<X-FC-NAME args>`, with the name in upper case: the host's answer, the config's, the object's, or a guest's, in that order.
 * @builtin request state acts
 */
export function tag(page: PageContext, name: string, ...args: readonly string[]): string | undefined {
  return answer(page, name, args, (text) => text);
}

/**
 * The same in the text of a page, where an object's own text is escaped.
 * @builtin request state acts
 */
export function tagHtml(page: PageContext, name: string, ...args: readonly string[]): string | undefined {
  return answer(page, name, args, (text) => escapeHtml(text).replaceAll("'", '&#39;'));
}

export function isKnownTag(name: string): boolean {
  return GUEST_TAGS.has(name);
}

function answer(
  page: PageContext,
  name: string,
  args: readonly string[],
  escape: (text: string) => string,
): string | undefined {
  if (name === 'FRAMESET') page.state(showing).hasFrames = true;
  const key = upperAscii([name, ...args].join(' '));
  const given = askHost(page, name, args) ?? page.world.settings.tags.find(([text]) => text === key)?.[1];
  if (given !== undefined) return given;
  const stored = dataFor(page, name, args);
  return stored === undefined ? GUEST_TAGS.get(name)?.(page, args) : escape(stored);
}

function askHost(page: PageContext, name: string, args: readonly string[]): string | undefined {
  const { firstClassTag } = page.world;
  if (!firstClassTag) return undefined;
  page.isRepeatable = false;
  const output = firstClassTag(name, args.map(toUnicode), {
    path: toUnicode(page.entry.path),
    header(headerName) {
      const value = header(page, headerName);
      return value && toUnicode(value);
    },
  });
  return typeof output === 'string' ? fromUnicode(output) : undefined;
}

function browser(page: PageContext, [arg]: readonly string[]): string {
  const userAgent = header(page, 'user-agent') ?? '';
  if (arg === undefined) return userAgent;
  const [, part, wanted] = /^(NAME|VERSION|OS)(?:\.(.*))?$/.exec(upperAscii(arg)) ?? [];
  if (part !== 'NAME' && part !== 'VERSION' && part !== 'OS') return '';
  const value = describeBrowser(userAgent)[part];
  if (wanted === undefined) return value;
  return (part === 'NAME' ? upperAscii(value) === wanted : upperAscii(value).startsWith(wanted)) ? '1' : '0';
}

/** The default and the format are both optional, so a second argument that is the last may be either. */
function fieldDefault(_: PageContext, [, second = '', third]: readonly string[]): string {
  return third === undefined && FIELD_FORMATS.includes(upperAscii(second)) ? '' : second;
}
