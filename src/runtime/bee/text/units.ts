import { lowerAscii } from '../../../text/bytes.js';
import { findPage } from '../../core/files.js';
import { plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { decodePath, normalisePath, splitQuery } from '../../../text/urls.js';
import type { Visit } from '../../core/visit.js';
import { levelOf } from '../auth/access.js';
import { cellOf } from '../scope/cells.js';
import { ref } from '../values/names.js';
import { stateOf } from '../scope/state.js';

/** The three parts of a text's name, without marks. */
export interface Unit {
  readonly page: string;
  readonly name: string;
  readonly item: string;
}

export const ADMIN = 10;
const RIGHTS = ['AllowView', 'AllowEdit'];

/** The page that is `written`, or else the one that was asked for. A folder and its index file are one page. */
export function textPage(page: PageContext, written?: string): string {
  const rooted = written?.replace(/^\/?/, '/');
  const path = rooted === undefined ? page.ask(pathOf) : (decodePath(rooted) ?? rooted);
  return (path.endsWith('/') && findPage(page.world.files, path)?.path) || path;
}

export function visitorLevel(page: PageContext): number {
  return Number(plain(cellOf(page, ref('sys', 'auth')).table?.get('accesslevel') ?? '')) || 0;
}

export function mayView(page: PageContext, unit: Unit): boolean {
  return isAllowed(page, unit, 'AllowView', 0);
}

/** The rights themselves are the administrator's. */
export function mayEdit(page: PageContext, unit: Unit): boolean {
  const isRight = RIGHTS.includes(unit.name) || RIGHTS.includes(unit.item);
  return isRight ? visitorLevel(page) >= ADMIN : mayView(page, unit) && isAllowed(page, unit, 'AllowEdit', ADMIN);
}

function isAllowed(page: PageContext, unit: Unit, right: string, fallback: number): boolean {
  const { stored } = stateOf(page);
  const written =
    stored?.variable(`text:${unit.page}`, unit.name).table?.get(right) ||
    stored?.variable(`text:${unit.page}`, right).table?.get('') ||
    cellOf(page, ref('scheme', right)).table?.get('');
  return visitorLevel(page) >= (written ? (levelOf(lowerAscii(plain(written)).trim()) ?? ADMIN) : fallback);
}

function pathOf({ target }: Visit): string {
  return normalisePath(decodePath(splitQuery(target).path) ?? '/') ?? '/';
}
