import { toUnicode } from '../../../text/bytes.js';
import { type Codec, codecFor } from '../../../text/codec.js';
import { percentDecode } from '../../../text/urls.js';
import { type Field, formFields, parseQuery } from '../../core/form.js';
import type { PageContext } from '../../core/page.js';
import { headerOf } from '../../core/visit.js';

/** Decoded values by name. Of two with one name, the later wins. */
export type Fields = Readonly<Record<string, string | undefined>>;

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

/** One request for a page, and its reply. All text is ordinary strings: the page's character set is applied for you. */
export class Page {
  /** The same request as code in the exact form sees it, with bytes for text. */
  readonly context: PageContext;
  /** The character set and the line ends in which the page is sent. */
  readonly codec: Codec;

  #query: Fields | undefined;
  #form: Fields | undefined;

  constructor(context: PageContext, codec: Codec = codecFor()) {
    this.context = context;
    this.codec = codec;
  }

  /** The page's path on the site, such as `/news/index.shtml`. */
  get path(): string {
    return toUnicode(this.context.entry.path);
  }

  /** The request's method, such as `GET`. */
  get method(): string {
    return this.context.ask(({ method }) => method);
  }

  /** The fields of the query string: `page.query.id` is `'7'` for `?id=7`. Escape them before you put them in markup. */
  get query(): Fields {
    const { context } = this;
    const limit = context.world.settings.limits.formFields;
    return (this.#query ??= this.#decodeFields(parseQuery(context.ask(({ query }) => query) ?? '', limit)));
  }

  /** The fields of the query string and of a posted form. Escape them before you put them in markup. */
  get form(): Fields {
    return (this.#form ??= this.#decodeFields(formFields(this.context)));
  }

  /** When the request came. Golden tests set this clock, so use it in place of `new Date()`. */
  get now(): Date {
    return new Date(this.context.now());
  }

  /** The reply's HTTP status. It is 200 unless you set it. */
  get status(): number {
    return this.context.status;
  }

  set status(status: number) {
    if (!Number.isInteger(status) || status < 200 || status > 599)
      throw new RangeError(`A page's status must be from 200 to 599, not ${status}.`);
    this.context.status = status;
  }

  /** A header of the request, such as `User-Agent`. The name's case does not matter. */
  header(name: string): string | undefined {
    const value = this.context.ask((visit) => headerOf(visit, name.toLowerCase()));
    return value && this.codec.decode(value);
  }

  /** The value of a cookie that the request carries, with its `%` escapes decoded. */
  cookie(name: string): string | undefined {
    const start = `${this.codec.encode(name)}=`;
    const pairs = this.context.ask((visit) => headerOf(visit, 'cookie'))?.split(';');
    const pair = pairs?.map((each) => each.replace(/^[ \t]+/, '')).find((each) => each.startsWith(start));
    return pair && this.codec.decode(percentDecode(pair.slice(start.length)));
  }

  /** Sets a header of the reply. To redirect, set `Location` and a `status` of 302. */
  setHeader(name: string, value: string): void {
    const bytes = this.codec.encode(value);
    if (!HEADER_NAME.test(name)) throw new TypeError(`${JSON.stringify(name)} cannot be the name of a header.`);
    if (/[^\t -~\x80-\xff]/.test(bytes))
      throw new TypeError(`The header ${name} cannot hold a line end or another control character.`);
    this.context.setHeader(name.toLowerCase(), bytes);
  }

  /** Adds to the reply. Nothing is escaped. */
  write(text: string): void {
    this.context.write(this.codec.encode(text));
  }

  /** With no prototype, so that a field that was not sent is absent whatever its name. */
  #decodeFields(fields: readonly Field[]): Fields {
    const decoded = Object.create(null) as Record<string, string>;
    for (const [name, value] of fields) decoded[this.codec.decode(name)] = this.codec.decode(value);
    return decoded;
  }
}
