import { mark, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { splitQuery } from '../../../text/urls.js';
import { type Visit, headerOf } from '../../core/visit.js';
import { toNumber } from '../values/numbers.js';
import { stateOf } from '../scope/state.js';
import { type Entry, Table } from '../values/table.js';
import { formOf } from './form.js';

export const ACCESS_LEVELS: readonly Entry[] = [
  ['0', 'Public'],
  ['1', 'Affiliate'],
  ['2', 'Member'],
  ['3', 'VIP'],
  ['8', 'Owner'],
  ['10', 'Admin'],
];

/** The parts of `sys%auth` that say who is logged in. */
export const IDENTITY = ['username', 'user', 'realm', 'accesslevel', 'loginname', 'accesslevelname'];

export function identityOf(username: string, realm: string, level: number): Entry[] {
  const [, levelName = 'Public'] = ACCESS_LEVELS.findLast(([number]) => Number(number) <= level) ?? [];
  const values = [username, username, realm, String(level), username && `${username}@${realm}`, levelName];
  return IDENTITY.map((key, index) => [key, values[index] ?? '']);
}

export function guest(): Table {
  return Table.from(identityOf('', '', 0));
}

/** After a page has set `key` in `sys%auth`, the parts that follow from it are set too. */
export function settleIdentity(auth: Table, key: string): void {
  const own = (name: string): string => auth.get(name) ?? '';
  const level =
    ACCESS_LEVELS.find(([, name]) => name.toLowerCase() === plain(own('accesslevel')).toLowerCase())?.[0] ??
    own('accesslevel');
  for (const [name, value] of identityOf(own(key === 'user' ? key : 'username'), own('realm'), toNumber(level)))
    auth.set(name, value);
}

export function sysVariable(page: PageContext, name: string): Table | undefined {
  const asked = (question: (visit: Visit) => string | undefined): string => mark(page.ask(question) ?? '');
  const record = (fields: Record<string, string>): Table => Table.from(Object.entries(fields));
  const shownPath = (): string => asked(({ target }) => splitQuery(target).path);
  switch (name) {
    case 'accesslevelnames':
      return Table.from([...ACCESS_LEVELS, ...ACCESS_LEVELS.map(([number, level]): Entry => [level, number])]);
    case 'auth':
      return guest();
    case 'client': {
      const ip = asked(({ remoteAddress }) => remoteAddress);
      return record({
        agent: asked((visit) => headerOf(visit, 'user-agent')),
        ip,
        hostname: ip,
        referrer: asked((visit) => headerOf(visit, 'referer')),
      });
    }
    case 'croft':
      return record(croftFolders(page));
    case 'form':
      return formOf(page).flat;
    case 'self':
      return Table.of(shownPath());
    case 'time':
      return Table.of(String(Math.floor(page.now() / 1000)));
    case 'token':
      return Table.of(stateOf(page).stored?.token ?? '');
    case 'url': {
      const { address } = page.world.settings;
      const server = address
        ? `${address.scheme}://${address.host}`
        : asked((visit) => `${visit.scheme}://${headerOf(visit, 'host') ?? 'localhost'}`);
      return record({ server });
    }
    case 'urlshown':
      return record({ pathpage: shownPath() });
    default:
      return undefined;
  }
}

/** The folders as pages see them. None is a path of the machine that runs the site. */
export function croftFolders({
  world: { settings },
}: PageContext): Record<'wwwdir' | 'filedir' | 'textdir' | 'schemedir' | 'vbdir', string> {
  const { documentRoot: wwwdir, fileFolder } = settings;
  return {
    wwwdir,
    filedir: wwwdir + fileFolder,
    textdir: '/croft/text',
    schemedir: '/croft/scheme',
    vbdir: '/croft/vb',
  };
}
