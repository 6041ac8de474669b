import fc from 'fast-check';
import { expect, test } from 'vitest';
import { safeSql } from '../../../src/runtime/bee/database/safe-sql.ts';
import { Failure } from '../../../src/runtime/bee/platform/command.ts';
import { mark, plain } from '../../../src/text/marks.ts';

const RUNS = { seed: Number(process.env.SSIC_SEED ?? 1), numRuns: 100 * Number(process.env.SSIC_RUNS ?? 15) };
const pick = (...choices) => fc.constantFrom(...choices);
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));

// `§` is where a visitor's text goes.
const operand = pick(
  ...`§ -§ 1-§ 1--§ (§) '§' 'a§' '§''s' '%§%' "§" lower(§) substr(Name,§) Col§ §.5 t.§ \`§\` Qty 7`.split(' '),
);
const condition = fc.oneof(
  joined(operand, pick(' = ', '<', ' like ', '-', '/', ' != '), operand),
  joined(operand, pick(' in (§)', ' in (1, §)', ' between § and §', ' § ', ' /* § */', ' -- §\n')),
);
const statement = joined(
  pick(
    'select Name from Part',
    'select §, Qty from Part',
    'delete from Part',
    'update Part set Qty = §',
    'select * from §',
  ),
  pick(' where '),
  condition,
  pick(' and ', ' or '),
  condition,
  pick('', '', ' order by §', ' order by Qty §, ID', ' group by § having Qty > §', ' order by ID = §'),
  pick('', ' limit §', ' limit 1, §'),
);
const value = fc.oneof(
  pick('1', '-1', '+2', ' 3 ', '.5', '1,2', 'ID', 'Qty desc', 'desc', 'ID, Name', 'null', 'true', 'a.b', '0x31', '1e3'),
  fc
    .array(pick(...`' " \\ \` - -- /* */ # ; ( ) , $$ 1 ID or union \n \0 é`.split(' '), ' '), {
      minLength: 1,
      maxLength: 4,
    })
    .map((parts) => parts.join('')),
);

/** Read by each engine's rules, apart from the product's own scanner. Values become `?`, and the keys of a sort `key`. */
function shapeOf(sql, dialect) {
  const strings = dialect === 'mysql' ? /'(?:[^'\\]|\\[^]|'')*'|"(?:[^"\\]|\\[^]|"")*"/ : /'(?:[^']|'')*'/;
  const comments = dialect === 'mysql' ? /(?:--\s|#).*|\/\*[^]*?\*\// : /--.*|\/\*[^]*?\*\//;
  const isOperand = (token = '') => /^([?)]|(?!(select|from|where|and|or|between|like|limit|by)$)[\w.]+)$/.test(token);
  return plain(sql)
    .replace(new RegExp(`(${strings.source})|${comments.source}`, 'g'), (_, string) => (string ? '?' : ' '))
    .match(/[\w.]+|\S/g)
    .map((token) => (/^[\d.]+$/.test(token) ? '?' : token))
    .filter((token, index, tokens) => !/^[-+]$/.test(token) || isOperand(tokens[index - 1]))
    .join(' ')
    .replace(/\bin \( \?( , \?)* \)/g, 'in list')
    .replaceAll('( ? )', '?')
    .replace(/\blimit \? , \?$/, 'limit ?')
    .replace(/\bby( (?!(?:having|limit|or|union)\b)[\w.,?]+)+(?= having| limit|$)/, 'by key');
}

test.for(['mysql', 'sqlite', 'postgres'])(
  "in %s a visitor's value never changes the shape of a statement",
  (dialect) => {
    const counts = { kept: 0, refused: 0 };
    const filled = (text, values) => {
      let count = 0;
      return safeSql(
        text.replaceAll('§', () => mark(values[count++])),
        dialect,
      );
    };
    fc.assert(
      fc.property(statement, value, fc.nat(), (text, hostile, where) => {
        const honest = Array.from(text.matchAll(/(by Qty )?§/g), ([, direction]) => (direction ? 'desc' : '1'));
        let [wanted, given] = [];
        try {
          wanted = filled(text, honest);
          given = filled(text, honest.with(where % honest.length, hostile));
        } catch (error) {
          if (!(error instanceof Failure || honest.length === 0)) throw error;
          counts.refused++;
          return;
        }
        counts.kept++;
        expect(shapeOf(given, dialect)).toBe(shapeOf(wanted, dialect));
        expect(plain(safeSql(given, dialect))).toBe(plain(given));
      }),
      RUNS,
    );
    expect(Math.min(counts.kept, counts.refused)).toBeGreaterThan(RUNS.numRuns / 10);
  },
);

test.for([
  ['postgres', "select 1 /* a /* b */ '§' */"],
  ['postgres', 'select $$§$$'],
  ['mysql', "select 1 /*!99999 '§' */"],
  ['mysql', "select '\\§'"],
  ['mysql', "prepare s from '§'"],
])('in %s no value is safe in %s', ([dialect, text]) => {
  expect(() => safeSql(text.replace('§', mark('1')), dialect)).toThrow("A visitor's text cannot stand");
});
