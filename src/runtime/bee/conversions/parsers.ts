import { parseQuery } from '../../core/form.js';
import { carry, inPieces, mark, plain } from '../../../text/marks.js';
import { percentDecode } from '../../../text/urls.js';
import { type Budget, reservePieces, reserveWork } from '../limits.js';
import { Table } from '../values/table.js';

const URL_PARTS =
  /^(?:(?<scheme>[A-Za-z][\w+.-]*):(?!\d+(?:\/|$)))?(?:(?:\/\/|(?=[^/?#:]+:\d+(?:\/|$)))(?:(?<user>[^/?#:]*)(?::(?<pass>[^/?#]*))?@)?(?<host>\[[^\]]*\]|[^/?#:]*)(?::(?<port>\d*))?)?(?<path>[^?#]*)(?:\?(?<query>[^#]*))?(?:#(?<fragment>.*))?$/s;
const NAME_PARTS =
  /^(?:(?<class>[^%&:|]*)%)?(?:(?<file>[^&|]*)&)?(?<name>[^:|]*)(?::(?<element>[^|]*))?(?:\|(?<conv>.*))?$/s;

/**
 * A query string as an array of its fields. Of two with one name, the later wins.
 *
 * @builtin state throws
 * @conversion
 * @basis documented; the edge cases are inferred from PHP
 * @example <bee var=f value="q=a+%26+b&n" conv=parseform>${f|list} => 'q'=>'a & b','n'=>''
 */
export function parseForm(page: Budget, input: string): Table {
  reserveWork(page, input);
  for (const separator of '&=') reservePieces(page, plain(input), separator);
  return Table.from(parseQuery(plain(input)).map(([name, value]) => [decoded(name, input), decoded(value, input)]));
}

/**
 * The parts that a URL has, of `scheme`, `host`, `port`, `user`, `pass`, `path`, `query` and `fragment`.
 *
 * @builtin pure
 * @conversion
 * @basis documented
 * @example <bee var=u value="http://h:81/a?b" conv=parseurl>${u|list:(@key=@value) ()} => scheme=http host=h port=81 path=/a query=b
 */
export function parseUrl(input: string): Table {
  const parts = URL_PARTS.exec(plain(input))?.groups ?? {};
  const keys = ['scheme', 'host', 'port', 'user', 'pass', 'path', 'query', 'fragment'].filter((key) => parts[key]);
  return Table.from(keys.map((key) => [key, carry(parts[key] ?? '', input)]));
}

/**
 * The parts that a variable's name has, of `class`, `file`, `name`, `element` and `conv`. The class and the name are
 * always there, unless the input is blank.
 *
 * @builtin pure
 * @conversion
 * @basis documented
 * @example <bee var=v value="price:tea" conv=parsevar>${v|list:(@key=@value) ()} => class=value name=price element=tea
 */
export function parseVar(input: string): Table {
  const found = NAME_PARTS.exec(plain(input))?.groups ?? {};
  const parts: Record<string, string | undefined> = input === '' ? {} : { ...found, class: found['class'] || 'value' };
  return Table.from(
    Object.entries(parts).flatMap(([key, part]) => (part === undefined ? [] : [[key, carry(part, input)] as const])),
  );
}

/**
 * Undoes `urlencode`.
 *
 * @builtin state throws
 * @conversion
 * @basis our extension
 * @example ${=fish+%26+chips|urldecode} => fish & chips
 */
export function urldecode(page: Budget, input: string): string {
  reserveWork(page, input);
  return decoded(percentDecode(plain(input).replaceAll('+', ' ')), input);
}

/** A brace or a bar that a conversion makes is data, whoever wrote the escape. So no conversion can start a macro. */
export function decoded(text: string, ...sources: readonly string[]): string {
  return carry(
    inPieces(text, (piece) => piece.replace(/[{|}]/g, mark)),
    ...sources,
  );
}
