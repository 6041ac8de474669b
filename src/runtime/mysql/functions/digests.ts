// A digest is of a text's bytes in the site's character set, so that the hashes of an old dump still match.

import { md5, sha1 } from '@noble/hashes/legacy.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { toBytes } from '../../../text/bytes.js';
import { fromPort } from '../../ports/charset.js';
import { mysql323 } from '../old-password.js';
import type { Target } from '../target.js';
import { type Term, asText, textConstant } from '../terms/term.js';
import { type Definition, type Definitions, constantOf } from './definition.js';
import { hexOf } from './text.js';

const WORD = 2 ** 32;
const SHIFTS = '07121722050914200411162306101521';
const START = [0x67_45_23_01, 0xef_cd_ab_89, 0x98_ba_dc_fe, 0x10_32_54_76].join(', ');

const ofConstant = (name: string, digest: (bytes: string) => string): Definition => [
  1,
  1,
  (target, term) =>
    textConstant(target, digest(fromPort(constantOf(term, `The argument of "${name}"`), target.charset))),
];

export const DIGESTS: Definitions = {
  md5: [1, 1, md5Of],
  'sha1 sha': ofConstant('sha1', (bytes) => bytesToHex(sha1(toBytes(bytes)))),
  'password old_password': ofConstant('password', (bytes) => bytes && mysql323(bytes)),
};

function md5Of(target: Target, term: Term): Term {
  if (term.constant !== undefined)
    return textConstant(target, bytesToHex(md5(toBytes(fromPort(term.constant, target.charset)))));
  const digits = hexOf(target, term);
  return asText(target.isSqlite ? md5InSqlite(digits, target.alias()) : `md5(decode(${digits}, 'hex'))`);
}

/**
 * libsql has no `md5` and takes no function of ours, so this is RFC 1321 as a recursive query. `rest` is the padded message in
 * hexadecimal, `i` counts the 64 steps of its first block, and `a0` to `d0` keep the state from before that block.
 */
function md5InSqlite(digits: string, steps: string): string {
  const littleEndian = (word: string): string =>
    `printf('%02x%02x%02x%02x', ${[0, 8, 16, 24].map((shift) => `${word} >> ${shift} & 255`).join(', ')})`;
  const padded = `upper(hex || '80' || hex(zeroblob((119 - length(hex) / 2 % 64) % 64)) || ${littleEndian('length(hex) * 4')} || '00000000')`;
  const mixed =
    'case i / 16 when 0 then (b & c) | (~b & d) when 1 then (d & b) | (~d & c) when 2 then b + c + d - 2 * ((b & c) | (b & d) | (c & d)) when 3 then (c | b | ~d) - (c & (b | ~d)) end';
  const start = '8 * (case i / 16 when 0 then i when 1 then 5 * i + 1 when 2 then 3 * i + 5 else 7 * i end % 16)';
  const word = [2, 1, 4, 3, 6, 5, 8, 7].map(
    (place, index) => `instr('123456789ABCDEF', substr(rest, ${start} + ${place}, 1)) * ${16 ** index}`,
  );
  const sum = `((a + ${mixed} + cast(abs(sin(i + 1)) * ${WORD} as integer) + ${word.join(' + ')}) & ${WORD - 1})`;
  const shift = `substr('${SHIFTS}', i / 16 * 8 + i % 4 * 2 + 1, 2)`;
  const added = ['a', 'b', 'c', 'd'].map((name) => `(${name} + ${name}0) % ${WORD}`).join(', ');
  return (
    `(with recursive ${steps}_in(hex) as (select ${digits}), ${steps}(rest, i, a, b, c, d, a0, b0, c0, d0) as (` +
    `select ${padded}, 0, ${START}, ${START} from ${steps}_in union all ` +
    `select rest, i + 1, d, (b + (${sum} << ${shift}) + (${sum} >> 32 - ${shift})) % ${WORD}, b, c, a0, b0, c0, d0 from ${steps} where i < 64 and rest <> '' union all ` +
    `select substr(rest, 129), 0, ${added}, ${added} from ${steps} where i = 64) ` +
    `select ${['a', 'b', 'c', 'd'].map(littleEndian).join(' || ')} from ${steps} where rest = '')`
  );
}
