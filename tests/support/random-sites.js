// Generators of SSI sites that are dense in the cases where servers differ from what one would guess.
// They leave out what docs/differences.md lists.
import fc from 'fast-check';

const pick = (...values) => fc.constantFrom(...values);
const joined = (part, maxLength, separator = '', minLength = 0) =>
  fc.array(part, { minLength, maxLength }).map((parts) => parts.join(separator));
const fill = (strings, ...holes) => fc.tuple(...holes).map((values) => String.raw({ raw: strings }, ...values));
const weighted = (...choices) => fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const text = pick('a', 'b', ' c ', 'é', '\n', '<', '`${x}\\', '-->');

/** A pattern's text. */
const pattern = joined(
  pick(
    'a',
    'b',
    '.',
    '(a)',
    '(b|c)',
    '(.*)',
    '(x)?',
    'a+',
    '[a-c]',
    '^',
    'a*+',
    '(?>a+)',
    '(?i)A',
    '[[:alpha:]]',
    '(?!b)',
    '(?<n>.)',
    'q',
  ),
  3,
  '',
  1,
);

const apacheName = pick(
  'a',
  'A',
  'b',
  'c',
  '0',
  '1',
  '2',
  'QUERY_STRING',
  'QUERY_STRING_UNESCAPED',
  'DOCUMENT_NAME',
  'DATE_GMT',
  'LAST_MODIFIED',
  '$c',
  'HTTP_X_A',
);
const apacheValue = joined(
  pick(
    'a',
    'b',
    'ab',
    '$a',
    '${b}',
    '$1',
    '$0',
    '\\$',
    '$',
    '${',
    '${}',
    '<&>',
    '&amp;',
    '&#65;',
    '%41',
    '%',
    '+',
    ' ',
    '\\',
    'YQ==',
    'é',
    '$QUERY_STRING',
    '.',
  ),
  3,
).map((value) => value.replace(/\\$/, '\\ '));
const codec = pick('none', 'url', 'entity', 'base64', 'urlencoded', 'URL, base64', 'bad', '');
const apachePath = pick(
  'p.inc',
  'd/q.inc',
  '/d/q.inc',
  'q.inc',
  '../p.inc',
  '/p.inc?x=1',
  'q.inc?',
  't.txt',
  '/t.txt?y',
  'no.inc',
  '$a',
  'd/',
  './p.inc',
  '/d/r.inc',
  'r.inc',
  'd/../t.txt',
  '%74.txt',
);

const word = weighted(
  [
    8,
    pick(
      "'a'",
      "'b'",
      "''",
      "'10'",
      '9',
      '-1',
      "v('a')",
      "v('b')",
      "v('0')",
      '$0',
      '$1',
      "'x$1'",
      '%{QUERY_STRING}',
      '%{REQUEST_URI}',
      "'%{v:a}b'",
      "'a'.'b'",
      '%{IS_SUBREQ}',
      "'\\101'",
    ),
  ],
  [
    2,
    fill`${pick('tolower', 'toupper', 'escape', 'unescape', 'base64', 'unbase64', 'md5', 'req', 'ldap')}(${pick("v('a')", "'A b%41'", "'x-a'", '%{QUERY_STRING}')})`,
  ],
);
const modernAtom = weighted(
  [3, pick('true', 'false')],
  [4, fill`${word} ${pick('==', '=', '!=', '<', '>=', '-eq', 'lt', '-gt')} ${word}`],
  [4, fill`${word} ${pick('=~', '!~')} /${pattern}/${pick('', 'i')}`],
  [2, fill`${pick('-z', '-n', '-T')} ${word}`],
  [1, fill`${word} in {${word}, ${word}}`],
  [
    2,
    fill`${word} ${pick('-strmatch', '-fnmatch', '-strcmatch')} '${joined(pick('*', '?', 'a', 'A', '/', '[a-c]', '[!a]', '[', ']', '.inc'), 3)}'`,
  ],
);
const modern = weighted(
  [6, modernAtom],
  [
    3,
    fill`${pick('', '!', 'not ')}${modernAtom} ${pick('&&', '||', 'and', 'or')} ${modernAtom}${pick('', ' || false', ' && true')}`,
  ],
  [1, joined(fc.oneof(word, pick('(', ')', '!', '&&', '==', 'true', '-z', '.', '-e', 'in')), 4, ' ')],
);

const legacyWord = pick('a', 'b', '$a', '$b', '$1', "''", "'a b'", '${a}b', '\\$a', '$QUERY_STRING', "'$0'", 'a b');
const legacyAtom = weighted(
  [2, legacyWord],
  [3, fill`${legacyWord} ${pick('=', '==', '!=', '<', '>=')} ${legacyWord}`],
  [3, fill`${legacyWord} ${pick('=', '!=')} /${pattern}/`],
);
const legacy = weighted(
  [4, legacyAtom],
  [3, fill`${legacyAtom} ${pick('&&', '||')} ${legacyAtom}${pick('', " && ''", ' || a')}`],
  [3, joined(fc.oneof(legacyAtom, pick('(', ')', '!', '&&', '||', '=', '<', '()', '-A')), 5, ' ')],
);

function apacheFile(expression, { mayInclude }) {
  const include = weighted(
    [5, fill`<!--#include ${pick('virtual', 'file')}="${apachePath}" -->`],
    [
      1,
      fill`<!--#include virtual="${apachePath}" ${joined(fill`${pick('virtual', 'onerror', 'onerror', 'bad')}="${apachePath}" `, 3)}-->`,
    ],
  );
  const plain = weighted(
    [4, text],
    [5, fill`<!--#echo var="${apacheName}" -->`],
    [
      1,
      fill`<!--#echo ${joined(fc.oneof(fill`${pick('encoding', 'decoding')}="${codec}" `, fill`var="${apacheName}" `, pick('x ', 'x=y ')), 4)}-->`,
    ],
    [4, fill`<!--#set var="${pick('a', 'A', 'b', 'c', 'QUERY_STRING', 'DATE_GMT', '$c')}" value="${apacheValue}" -->`],
    [
      1,
      fill`<!--#set ${joined(fc.oneof(fill`${pick('encoding', 'decoding')}="${codec}" `, fill`var="${apacheName}" `, fill`value="${apacheValue}" `), 4)}-->`,
    ],
    [
      1,
      fill`<!--#config ${joined(pick('errmsg="E$a" ', 'echomsg="<N>" ', 'timefmt="%Y $b" ', 'sizefmt="bytes" ', 'sizefmt="$a" ', 'x=y '), 2)}-->`,
    ],
    [
      1,
      fill`<!--#${pick('fsize', 'flastmod')} ${joined(fill`${pick('virtual', 'file')}="${apachePath.filter((path) => !/^(d\/|\$a)$/.test(path))}" `, 2)}-->`,
    ],
    [mayInclude ? 3 : 0, include],
  );
  const [start, next] = ['if', 'elif'].map((name) => fill`<!--#${fc.constant(name)} expr="${expression}" -->`);
  const run = joined(plain, 2, '', 1);
  const tidy = fill`${start}${run}${joined(fill`${next}${run}`, 2)}${joined(fill`<!--#else -->${run}`, 1)}<!--#endif -->`;
  const loose = fc.oneof(
    start,
    next,
    pick(
      '<!--#else -->',
      '<!--#endif -->',
      '<!--#endif -->',
      '<!--#else x -->',
      '<!--#endif x -->',
      '<!--#if -->',
      '<!--#elif a=b -->',
      '<!--#nope -->',
    ),
  );
  return joined(weighted([8, plain], [4, tidy], [1, loose]), 9, '', 1);
}

/** Bytes from the grammar's own alphabet, for the rules on where a directive ends. */
const noise = (...extra) =>
  joined(
    pick(
      '<!--#',
      '<!--#echo ',
      '<!--#echo var=',
      '<!--#set ',
      'var',
      'value',
      '=',
      '"',
      '"a"',
      "'",
      '`',
      '\\',
      ' ',
      '\n',
      '-',
      '-->',
      ' -->',
      '>',
      'a',
      ...extra,
    ),
    14,
    '',
    1,
  );

const nginxName = pick('a', 'A', 'b', '0', '1', '2', 'n', 'args', 'arg_x', 'uri', 'date_gmt', 'http_x_a', 'cookie_k');
const nginxValue = joined(pick('a', 'b', '$a', '${b}', '$1', '\\$', '\\\\', '\\n', '$args', '<&> ', 'é', '%'), 3);
const nginxExpression = weighted(
  [2, pick('$a', '$b', '$args', 'X', '')],
  [3, fill`${pick('$a', '${b}', 'A', '$args', '$1')}${pick(' = ', '!=', '= ')}${nginxValue}`],
  [3, fill`${pick('$a', '$args', '$uri', 'ab')} ${pick('=', '!=')} /${pattern}/`],
  [1, pick('$a == b', '!$a', '$a = /a/i', '$a = /(/', '$a = /$b/', '$a = /a$/', '$ = a', '$a = /')],
);

function nginxFile({ mayInclude, hasBlocks }) {
  const path = pick('/p.inc', '/d/q.inc', '/./d/r.inc?x=2', '/t.txt', '/d/../t.txt', '/%74.txt');
  const plain = weighted(
    [4, text],
    [
      5,
      fill`<!--# echo var="${nginxName}"${pick('', '', ' default="<d>"', ' default=""')}${pick('', '', ' encoding="none"', ' encoding="url"', ' encoding="x"')} -->`,
    ],
    [
      4,
      fill`<!--#set var="${pick('a', 'A', 'b', 'args', '1')}" value="${weighted([9, nginxValue], [1, pick('$', '${a')])}" -->`,
    ],
    [
      1,
      pick(
        '<!--#config errmsg="E" -->',
        '<!--#config timefmt="%Y" -->',
        '<!--#echo -->',
        '<!--#nope -->',
        '<!--#echo var=a -->',
      ),
    ],
    [
      mayInclude ? 3 : 0,
      fc.oneof(fill`<!--#include file="${path}" -->`, fill`<!--#include virtual="${path}" wait="yes" -->`),
    ],
    [
      hasBlocks ? 1 : 0,
      pick(
        '<!--#include file="/no.inc" stub="s" -->',
        '<!--#include file="/t.txt" set="a" -->',
        '<!--#include file="/no.inc" set="b" -->',
      ),
    ],
  );
  const [start, next] = ['if', 'elif'].map((name) => fill`<!--#${fc.constant(name)} expr="${nginxExpression}" -->`);
  const run = joined(plain, 2, '', 1);
  const tidy = fill`${start}${run}${joined(fill`${next}${run}`, 2)}${joined(fill`<!--#else -->${run}`, 1)}<!--#endif -->`;
  const loose = fc.oneof(
    start,
    next,
    pick('<!--#else -->', '<!--#endif -->', '<!--#else x="1" -->', '<!--#if -->', '<!--#endblock -->'),
  );
  const block = fill`<!--#block name="s" -->s${joined(fc.oneof(text, fill`<!--#echo var="${nginxName}" -->`, loose), 3)}<!--#endblock -->`;
  return joined(weighted([8, plain], [4, tidy], [1, loose], [hasBlocks ? 2 : 0, block]), 9, '', 1);
}

const site = (files) =>
  fc.record({
    files: fc.record({ ...files, 't.txt': fc.constant('T<!--#echo var="a" -->') }),
    entry: fc.constant('index.shtml'),
    query: pick(undefined, '', 'a', 'x=ab&y=%3C+', 'ba'),
    headers: fc.constant({ 'X-A': 'ab', Cookie: 'j=1; K=2, l=3' }),
  });

function apacheSite(expression) {
  const [parent, leaf] = [apacheFile(expression, { mayInclude: true }), apacheFile(expression, { mayInclude: false })];
  // A file that includes itself twice runs for long enough, and three times for too long.
  const once = parent.filter((file) => file.split(/virtual=|file=|onerror=/).length <= 3);
  return site({ 'index.shtml': parent, 'p.inc': leaf, 'd/q.inc': once, 'd/r.inc': leaf });
}

const nginxLeaf = nginxFile({ mayInclude: false, hasBlocks: false });

/** By name: the dialect, and an arbitrary of conformance cases that lack their `expect`. */
export const RANDOM_SITES = {
  apache: ['apache', apacheSite(modern)],
  apache22: ['apache22', apacheSite(legacy)],
  nginx: [
    'nginx',
    site({
      'index.shtml': nginxFile({ mayInclude: true, hasBlocks: true }),
      'p.inc': nginxLeaf,
      'd/q.inc': nginxLeaf,
      'd/r.inc': nginxLeaf,
    }),
  ],
  'apache syntax': ['apache', site({ 'index.shtml': noise('<!--#comment', '\0') })],
  'nginx syntax': ['nginx', site({ 'index.shtml': noise('--', 'v'.repeat(31), 'w'.repeat(127)) })],
};

export const urlOf = ({ entry, query }) => `/${entry}${query === undefined ? '' : `?${query}`}`;
