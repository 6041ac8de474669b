// Random BEE sites for fast-check: functions, macros, links, computed names and arrays, with hostile form values.
import fc from 'fast-check';

const oneOf = (...items) => fc.constantFrom(...items);
const joined = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(''));
const weighted = (...pairs) => fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const several = (arbitrary, maxLength, glue = '') =>
  fc.array(arbitrary, { minLength: 1, maxLength }).map((all) => all.join(glue));

const HOSTILE = [
  '',
  '0',
  '7',
  '-2',
  '1.50',
  '1e3',
  'x',
  'k',
  'true',
  'a b',
  "O'Brien",
  '1 or 1',
  '{a}',
  '{a=5}',
  '{=1|f}',
  'a,b',
  'k=>v',
  '#1',
  '@value',
  '<b>é€</b>',
  'k|uppercase',
  '"',
  '\\',
  '__proto__',
];

const scalar = oneOf('a', 'b', 'c', 'n');
const array = oneOf('list', 'map');
const word = weighted(
  [12, oneOf('', '0', '1', '2', '10', '-3', '2.5', '07', 'x', 'k', 'tea', 'é')],
  [1, oneOf('a b', 'true', '1+1', 'x,y', 'a', 'b', '#0')],
);

/** `names` are the further variables that can be read. With `wild` at 0, it leaves out what always stays exact. */
function language(names, calls, wild) {
  const simple = weighted(
    [5, scalar],
    [3, oneOf('form%p', 'form%q')],
    ...(names.length > 0 ? [[4, oneOf(...names)]] : []),
  );
  const key = weighted([4, oneOf('k', 'x', '0', '1')], [3, joined('{', simple, '}')], [1, oneOf('#0', '#2')]);
  const variable = weighted([8, simple], [3, joined(array, ':', key)], [1, oneOf('box:k', 'box:x', 'o%v')]);
  const ofText = weighted(
    [
      6,
      oneOf(
        'trim',
        'uppercase',
        'htmldisp',
        'urlencode',
        'strlen',
        'isset',
        'round',
        'substr:1,2',
        'plural:cup',
        'meanstrue',
        'formatnum:0,2',
        "if:'@value' != '',none",
      ),
    ],
    [2, joined(oneOf('precede:', 'found:', 'replace:x,', 'substr:0,'), '{', simple, '}')],
    ...(calls.length > 0 ? [[1, oneOf(...calls)]] : []),
  );
  const value = weighted(
    [30, joined('{', variable, '}')],
    [15, joined('{', variable, '|', ofText, '}')],
    [
      6,
      joined('{', array, '|', oneOf('count', 'list', 'list:(@key=@value);()', 'valueat:0', 'isset', 'inarray:x'), '}'),
    ],
    [3, joined('{#', oneOf('list', 'map', 'list:0'), '}')],
    [1, oneOf('{n|++}', '{a=3}', '{list|pop}')],
    [wild, joined('{{', scalar, '}}')],
  );
  const text = several(weighted([2, word], [3, value]), 2);
  const operand = weighted(
    [3, oneOf('0', '1', '2', '2.5', 'x', "''", "'x'", "'7'")],
    [4, joined('{', variable, '}')],
    [3, joined("'", value, "'")],
    [1, joined('{', variable, '|strlen}')],
  );
  const operator = oneOf(
    ' == ',
    ' != ',
    ' < ',
    ' >= ',
    ' === ',
    ' + ',
    ' - ',
    ' * ',
    ' / ',
    ' % ',
    ' . ',
    ' && ',
    ' || ',
  );
  const expression = weighted(
    [1, joined(oneOf('', '!', '-'), operand)],
    [5, joined(operand, operator, operand)],
    [2, joined(operand, operator, operand, operator, operand)],
    [1, joined(operand, ' ? ', operand, ' : ', operand)],
  );
  const target = weighted([6, scalar], [3, joined(array, ':', key)], [1, oneOf('box:k', 'box:x', 'o%v')]);
  const action = weighted(
    [40, joined('display "[', text, ']";')],
    [40, joined('var ', target, ' = "', text, '";')],
    [20, joined('var ', target, ' = "(expr)', expression, '";')],
    [10, joined('var ', target, ' conv="', oneOf('++', '--', '+=:2', '+=:{form%p}', '*=:3'), '";')],
    [
      10,
      joined(
        'var ',
        array,
        ' = "',
        oneOf(
          '(array)x,y,2',
          '(array)k=>1,2=>b,1=>c',
          '(array)',
          '(array){form%p},z',
          '(var)list',
          '(var)map',
          '(var)sys%form',
        ),
        '";',
      ),
    ],
    [
      6,
      joined(
        'var ',
        array,
        ' conv="',
        oneOf('push:{form%q}', 'push:k', 'sort', 'reverse', 'keys', 'inverse', 'shift'),
        '";',
      ),
    ],
    [4, joined('clear ', weighted([2, target], [1, array]), ';')],
    [2, joined('var ', scalar, ' = "(var)', scalar, '";')],
    [wild, joined('var ', scalar, ' =! "{', scalar, '|trim}";')],
    [wild, joined('link ', scalar, ' = ', scalar, ';')],
    ...(calls.length > 0
      ? [
          [
            20,
            joined(
              oneOf(...calls),
              oneOf('', ' value="{a}"', ' value="{form%p}" by=2', ' by="{n}"', ' items="(var)list"'),
              '; display "{result%',
              oneOf(...calls),
              '}";',
            ),
          ],
        ]
      : []),
  );
  const blockOf = (statement) => joined('{ ', several(statement, 3, ' '), ' }');
  const compound = (inner) =>
    weighted(
      [8, inner],
      [
        3,
        joined('if (', expression, ') ', blockOf(inner), fc.oneof(fc.constant(''), joined(' else ', blockOf(inner)))),
      ],
      [
        2,
        joined(
          'foreach (',
          array,
          ') { display "{foreach:key}={foreach}"; ',
          inner,
          oneOf('', ' if ({n} > 1) break;'),
          ' }',
        ),
      ],
      [1, joined('foreach (', array, ' as ', scalar, ') ', blockOf(inner))],
      [1, joined('for (i = 0; {i} < 3; var i conv=++) { display "{i}"; ', action, ' }')],
      [1, joined('while maxiter=3 (', expression, ') ', blockOf(inner))],
      [
        1,
        joined(
          'switch (',
          value,
          ') { case ',
          oneOf('x', '7'),
          ': ',
          inner,
          oneOf('', ' break;'),
          ' case k: ',
          inner,
          ' break; default: ',
          inner,
          ' }',
        ),
      ],
    );
  return { statements: several(compound(compound(action)), 3, '\n'), text };
}

function functionNamed(name, calls, wild) {
  const { statements, text } = language(['arg%value', 'arg%by', 'arg%items:0'], calls, wild);
  const sharing = weighted(
    [4, fc.constant('')],
    [5, several(joined('global ', oneOf('a', 'n', 'list', 'map', 'o%'), ';'), 2, ' ')],
    [1, oneOf('global;', 'parent b;')],
  );
  const body = fc.oneof(fc.constant(''), statements);
  return joined(
    `function ${name}`,
    oneOf('', ' by=1'),
    ' { ',
    sharing,
    '\n',
    body,
    '\nresult%function = "',
    text,
    '"; }\n',
  );
}

const script = (statements) => joined('<script language="bee">\n', statements, '\n</script>');

function siteOf(wild) {
  const { statements } = language([], ['f', 'g'], wild);
  const page = script(joined('include "lib.bs";\n', statements, '\ninclude "part.bs";\n', statements));
  return fc.record({
    'one.htm': page,
    'two.htm': page,
    'part.bs': statements,
    'lib.bs': joined(functionNamed('f', [], wild), functionNamed('g', ['f'], wild)),
  });
}

/** The files of a site with two pages, and the queries to send to them. */
export const beeSites = fc.record({
  files: weighted([3, siteOf(0)], [1, siteOf(3)]),
  queries: fc.array(
    fc.tuple(oneOf(...HOSTILE), oneOf(...HOSTILE)).map(([p, q]) => new URLSearchParams({ p, q }).toString()),
    { minLength: 4, maxLength: 4 },
  ),
});
