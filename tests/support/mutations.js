// Damaged input, made from the conformance cases, so that it keeps up with each language.
import fc from 'fast-check';
import { readCases } from './cases.js';
import { latin1, toBytes } from './sites.js';

const TOKEN = /<!--#|-->|\$\{|\w+|\s+|[^]/g;
const ODD = [
  '\0',
  '\r',
  '\x1a',
  '\xff',
  '\xef\xbb\xbf',
  '\xe2\x80\x9c',
  '\xc2\xa0',
  '\\',
  '-1',
  '1e999',
  '99999999999',
];
const OBJECT_KEYS = ['__proto__', 'constructor', 'toString', 'page', 'default', 'await', 'eval'];
/** A damaged case must not reach a database, a mailbox or the network. */
const REACHES_OUT = /socket|https?\b|mail|exec\b|remote|database|connection|upload|auth|login|session|scheme|text%/i;

const CASES = readCases();

/** The cases of a dialect, with the tokens of their pages as byte text. */
function casesOf(dialect) {
  return CASES.filter((each) => each.dialect === dialect && each.entry in each.files).map((each) => ({
    ...each,
    tokens: latin1(toBytes(each.files[each.entry])).match(TOKEN) ?? [],
  }));
}

function tokenOf(cases) {
  const all = cases.flatMap(({ tokens }) => tokens);
  const among = (list) => fc.noBias(fc.nat(list.length - 1)).map((index) => list[index]);
  return fc.oneof(among(all), among(all), among([...new Set(all)]), among([...ODD, ...OBJECT_KEYS]));
}

/** Tokens of the language, in any order. */
export function tokenSoup(dialect) {
  return fc.array(tokenOf(casesOf(dialect)), { maxLength: 40, size: 'max' }).map((tokens) => tokens.join(''));
}

/** A case in whose page a few tokens are dropped, repeated or replaced. `text` is that page as byte text. */
export function mutatedCase(dialect, { isToRun }) {
  const cases = casesOf(dialect).filter(({ tokens }) => !isToRun || !REACHES_OUT.test(tokens.join('')));
  const place = fc.noBias(fc.nat(9999));
  const edit = fc.tuple(place, fc.nat(2), fc.array(tokenOf(cases), { maxLength: 2 }), fc.nat(6));
  return fc.tuple(place, fc.array(edit, { minLength: 1, maxLength: 3 })).map(([choice, edits]) => {
    const { tokens, entry, files, query, headers } = cases[choice % cases.length];
    const edited = [...tokens];
    for (const [position, dropped, added, repeated] of edits) {
      const start = position % (edited.length + 1);
      edited.splice(start, dropped, ...(added.length > 0 ? added : edited.slice(start, start + repeated)));
    }
    const text = edited.join('');
    return { entry, query, headers, text, files: { ...files, [entry]: { base64: btoa(text) } } };
  });
}
