import { lowerAscii } from '../../../text/bytes.js';
import { isAllMarked, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { ref } from '../values/names.js';
import { badArgument } from '../problems.js';
import { ACCESS_LEVELS } from '../system/sys.js';
import { trimSpace } from '../values/table.js';
import { read } from '../scope/variables.js';

const SPEC = /^(not\s+)?(?:([^\s@]*)@([^\s@]*)|(?:at\s+(least|most)\s+)?([^\s@]+))$/i;

/**
 * `access`: whether the visitor of `sys%auth` fits a spec, or with none is logged in. A spec that makes no sense is false.
 * Data can be a whole spec, but adds no syntax to one that the page has begun.
 * @builtin acts
 */
export function hasAccess(page: PageContext, place: string, spec?: string): boolean {
  const own = (key: string): string => plain(read(page, ref('sys', 'auth', key), place));
  if (spec === undefined) return own('username') !== '';
  const [, negation, user, realm, bound = 'least', word = ''] =
    SPEC.exec(trimSpace(isAllMarked(spec) ? plain(spec) : spec)) ?? [];
  const level = levelOf(word);
  if (level !== undefined) {
    const difference = Number(own('accesslevel')) - level;
    return (lowerAscii(bound) === 'most' ? difference <= 0 : difference >= 0) === !negation;
  }
  if (user || realm)
    return (
      (own('username') !== '' && own('realm') === plain(realm ?? '') && (!user || own('username') === plain(user))) ===
      !negation
    );
  page.report(badArgument(spec, 'it is neither a level nor a user@realm'), place);
  return false;
}

/** A level's name, in any case, or its number. */
export function levelOf(written: string): number | undefined {
  const word = lowerAscii(plain(written));
  const number = /^\d+$/.test(word) ? word : ACCESS_LEVELS.find(([, name]) => lowerAscii(name) === word)?.[0];
  return number === undefined ? undefined : Number(number);
}
