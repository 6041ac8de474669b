// Case and accents. SQLite knows neither beyond ASCII, and PostgreSQL only by its locale, so the letters are spelt out.

import { ESCAPES } from '../../ports/charset.js';
import { type Target, reuse } from '../target.js';

/** Latin-1 and Latin Extended-A, Greek and Cyrillic. */
const RANGES = [
  [0x41, 0x7a],
  [0xc0, 0x17e],
  [0x386, 0x3ce],
  [0x400, 0x45f],
] as const;
/** Where `utf8mb4_general_ci` does not follow Unicode's decomposition. */
const WEIGHTS: Readonly<Record<string, string>> = { ß: 'S', Й: 'Й', й: 'Й' };

const CHANGES = {
  upper: (letter: string) => letter.toUpperCase(),
  lower: (letter: string) => (letter === 'İ' ? 'i' : letter.toLowerCase()),
  fold: (letter: string) => WEIGHTS[letter] ?? letter.normalize('NFD').charAt(0).toUpperCase(),
};

/** `fold` gives the form in which texts are compared: in capitals, and without accents. */
export type Change = keyof typeof CHANGES;

const tables = new Map<Change, ReadonlyMap<string, string>>();
const lists = new Map<Change, string[]>();

export function changeLetters(change: Change, text: string): string {
  const table = tableOf(change);
  return text.replace(/[A-Za-z\xc0-\u045f\uf7c0-\uf7ff]/g, (letter) => table.get(letter) ?? letter);
}

/** The same in SQL. Text in ASCII, which is most, takes the engine's own function. */
export function withLettersChanged(target: Target, change: Change, sql: string): string {
  const table = tableOf(change);
  if (!lists.has(change))
    lists.set(
      change,
      [table.keys(), table.values()].map((letters) => `'${[...letters].join('')}'`),
    );
  const [from, to] = lists.get(change) ?? [];
  const own = change === 'lower' ? 'lower' : 'upper';
  return reuse(target, sql, (text) => {
    const isAscii = `length(${text}) = octet_length(${text})`;
    if (!target.isSqlite)
      return `(case when ${isAscii} then ${own}(${text} collate "C") else translate(${text} collate "C", ${from}, ${to}) end)`;
    const changed = byCharacter(
      target,
      text,
      (letter) => `substr(${to} || ${letter}, instr(${from} || ${letter}, ${letter}), 1)`,
    );
    return `iif(${isAscii}, ${own}(${text}), ${changed})`;
  });
}

/** For SQLite: joins what `write` makes of each character. NULL for a blank text. */
export function byCharacter(target: Target, sql: string, write: (character: string) => string): string {
  const [row, series] = [target.alias(), target.alias()];
  const character = `substr(${row}.v, ${series}.value, 1)`;
  return `(select group_concat(${write(character)}, '') from (select ${sql} as v) as ${row}, generate_series(1, ifnull(length(${row}.v), 0)) as ${series})`;
}

function tableOf(change: Change): ReadonlyMap<string, string> {
  const known = tables.get(change);
  if (known) return known;
  const table = new Map<string, string>();
  for (const [first, last] of RANGES) {
    for (let code: number = first; code <= last; code++) {
      const letter = String.fromCharCode(code);
      const changed = CHANGES[change](letter);
      if (/\p{L}/u.test(letter) && changed !== letter && changed.length === 1) table.set(letter, changed);
    }
  }
  // A Latin-1 site that was taken for UTF-8 has stored its accents so, and a search must still find them.
  for (let byte = 0xc0; byte <= 0xff && change === 'fold'; byte++)
    table.set(String.fromCharCode(ESCAPES + byte), table.get(String.fromCharCode(byte)) ?? String.fromCharCode(byte));
  tables.set(change, table);
  return table;
}
