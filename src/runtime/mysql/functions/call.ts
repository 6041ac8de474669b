import type { Target } from '../target.js';
import { toInteger, toMoment, toNumber, toText, toTime } from '../terms/convert.js';
import { type Term, asInteger, asText, isTextual, numberConstant } from '../terms/term.js';
import { refuse } from '../untranslatable.js';
import { DATES, toDate } from './dates.js';
import type { Definition, Definitions } from './definition.js';
import { DIGESTS } from './digests.js';
import { NUMBERS } from './numbers.js';
import { OPERATORS } from './operators.js';
import { TEXT } from './text.js';

/** MySQL's own, which no other engine would run either. */
const UNTRANSLATED = new Set(
  `^ addtime aes_decrypt aes_encrypt benchmark bin bit_and bit_count bit_length bit_or connection_id conv convert_tz cot crc32
  database decode des_decrypt des_encrypt encode encrypt export_set found_rows get_lock inet_aton inet_ntoa interval load_file
  make_set makedate maketime oct ord period_add period_diff release_lock row_count sha2 sleep str_to_date subtime timediff
  timestampadd timestampdiff user uuid version yearweek`.split(/\s+/),
);

const GROUPS: readonly Definitions[] = [OPERATORS, NUMBERS, TEXT, DATES, DIGESTS, { cast: [2, 4, cast] }];
const FUNCTIONS = new Map<string, Definition>(
  GROUPS.flatMap((group) => Object.entries(group)).flatMap(([names, definition]) =>
    names.split(' ').map((name) => [name, definition]),
  ),
);

export function callFunction(target: Target, name: string, args: readonly Term[]): Term {
  const [least, most, write] =
    FUNCTIONS.get(name) ??
    refuse(`The ${name === '^' ? 'operator' : 'function'} "${name}"`, UNTRANSLATED.has(name) ? 'construct' : 'foreign');
  if (args.length < least || args.length > most) refuse(`"${name}" with ${args.length} arguments`, 'foreign');
  return write(target, ...args);
}

function cast(target: Target, term: Term, { constant: type }: Term, size?: Term, scale = numberConstant(0)): Term {
  switch (type) {
    case 'signed':
    case 'unsigned':
      // A text is read only as far as it is a whole number.
      return asInteger(
        toInteger(target, isTextual(term) ? callFunction(target, 'truncate', [term, numberConstant(0)]) : term),
      );
    case 'decimal': {
      const number = toNumber(target, term);
      return callFunction(target, 'round', [
        number.type === 'integer' ? { ...number, type: 'decimal' } : number,
        scale,
      ]);
    }
    case 'char':
      return size ? callFunction(target, 'left', [term, size]) : asText(toText(target, term));
    case 'binary':
      return callFunction(target, 'binary', [term]);
    case 'date':
      return toDate(target, term);
    case 'datetime':
      return { sql: toMoment(target, term), type };
    case 'time':
      return { sql: toTime(target, term), type };
    default:
      return refuse(`A cast to "${type}"`, 'foreign');
  }
}
