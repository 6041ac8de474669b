// What the generators of both servers share. All text is byte text: one code unit for each byte.
import fc from 'fast-check';

export const pick = (...values) => fc.constantFrom(...values);
/** One of the items of a text, which are separated by white space. `␣` stands for a space in an item. */
export const anyOf = ({ raw: [items] }) =>
  pick(
    ...items
      .trim()
      .split(/\s+/)
      .map((item) => item.replaceAll('␣', ' ')),
  );
export const joined = (part, maxLength, separator = '', minLength = 0) =>
  fc.array(part, { minLength, maxLength }).map((parts) => parts.join(separator));
export const fill = (strings, ...holes) => fc.tuple(...holes).map((values) => String.raw({ raw: strings }, ...values));
export const weighted = (...choices) => fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
export const mostly = (usual, rare) => weighted([7, usual], [1, rare]);

/** In UTF-8, windows-1252, Mac Roman and Shift_JIS. The last ends in the byte of a backslash. */
export const foreign = pick('\xc3\xa9', '\xe2\x80\x9c', '\xc2\xa0', '\xe9', '\x93', '\xa0', '\x85', '\x8e', '\x95\\');

export const text = mostly(
  pick('a', 'b', ' c ', '\n', '<', '`${x}\\', '-->'),
  fc.oneof(foreign, pick('\0', '<!-', '<!--', '<!-- #echo var="a" -->', '<!-- #include file="t.txt" -->')),
);

/** A pattern's text. */
export const pattern = joined(
  weighted(
    [3, anyOf`a b . (a) (b|c) (.*) (x)? a+ [a-c] ^ q`],
    [2, anyOf`a*+ (?>a+) (?i)A [[:alpha:]] (?!b) (?<n>.) (?<=a) a{1,2} a*? [^a] | \d \w+ \s \b \. \\w \\d \x41 \z`],
    [1, fc.oneof(foreign, anyOf`$ \$ ( [ * () (?s). (?m)^ (?:(a)|b)+ (a)?\1`)],
  ),
  3,
  '',
  1,
);

export const timeFormat = joined(
  fc.oneof(
    fill`%${pick('', '', '', '-', '^', '_', '0', '#', '5', '010', 'E', 'O')}${pick(...'aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZ%q+')}`,
    pick(' ', '%', 'a', '<'),
  ),
  3,
);

export function conditional(start, next, run) {
  return fill`${start}${run}${joined(fill`${next}${run}`, 2)}${joined(fill`<!--#else -->${run}`, 1)}<!--#endif -->`;
}

export const rough = (directive) => weighted([4, directive], [2, restyled(directive)], [1, damaged(directive)]);

/** A directive with a few bytes lost, doubled or added. */
function damaged(directive) {
  const stray = fc.oneof(foreign, pick('', '', ' ', '\n', '\r', '\t', '\f', '"', "'", '\\', '-', '>', '=', '$', '\0'));
  return fc.tuple(directive, fc.nat(200), fc.nat(2), stray).map(([whole, place, lost, added]) => {
    const offset = place % (whole.length + 1);
    return whole.slice(0, offset) + added + whole.slice(offset + lost);
  });
}

/** A directive as another author might have typed it. */
function restyled(directive) {
  const style = pick(
    (each) => each.replace(/#\w+|\w+=/g, (name) => name.toUpperCase()),
    (each) => each.replace(/^<!--#\w/, (start) => start.toUpperCase()),
    (each) => each.replace(/(\w)="/g, '$1 = "'),
    (each) => each.replace(/ (?=\w+="|-->)/g, '\n\t'),
    (each) => each.replace(/" /g, '"'),
    (each) => each.replace('#', '# '),
    (each) => each.replaceAll('"', "'"),
    (each) => each.replaceAll('"', '`'),
    (each) => each.replaceAll('"', ''),
    (each) => each.replace(/"([^"]*)"/, '\xe2\x80\x9c$1\xe2\x80\x9d'),
    (each) => each.replace(' ', '\xc2\xa0'),
    (each) => each.replaceAll(' ', '\n'),
  );
  return fc.tuple(directive, style).map(([each, restyle]) => restyle(each));
}

/** A file as an editor might have saved it. */
export function saved(file) {
  const form = pick(
    (each) => `\xef\xbb\xbf${each}`,
    (each) => `${each}\n`.replaceAll('\n', '\r\n'),
    (each) => each.replaceAll('\n', '\r'),
    (each) => `${each}\x1a`,
  );
  return fc.tuple(file, weighted([3, fc.constant(String)], [1, form])).map(([each, save]) => save(each));
}

/** Bytes from the grammar's own alphabet, for the rules on where a directive ends. */
export function noise(...extra) {
  const common = anyOf`<!--# <!--#echo␣ <!--#echo␣var= <!--#set␣ var value = " "a" ' \ ␣ - --> ␣--> > a`;
  return joined(weighted([4, common], [1, pick('`', '\n', '\r', '\x95\\', ...extra)]), 14, '', 1);
}
