import { headerName, headerRulesOf } from '../header-rules.js';
import { ANYTHING, type Route, isRedirect, isSegment, isSplat, pathOf, textAt } from '../routes/route.js';
import {
  type Host,
  type HostedSite,
  UNLIMITED,
  findWithoutExtension,
  plainServing,
  splatSource,
  splatTarget,
  withEmptySplats,
} from './host.js';

const { urlsOf } = plainServing(['index.html']);
/** Netlify has no other redirects than 301 and 302. */
const NEAREST: Readonly<Record<number, number>> = { 303: 302, 307: 302, 308: 301 };

export const netlify: Host = {
  ...UNLIMITED,
  title: 'Netlify',
  urlsOf,
  find: findWithoutExtension,
  spellingsOf: (path) => (path === '/' ? [path] : [path, path.endsWith('/') ? path.slice(0, -1) : `${path}/`]),
  adapt: (route) => withEmptySplats({ ...route, status: NEAREST[route.status] ?? route.status }),
  obstacleTo({ from }) {
    const fits = from.every((piece, index) => {
      if (typeof piece === 'string') return !/\*|\/:/.test(piece);
      const isLast = index === from.length - 1;
      if (isSplat(piece)) return isLast;
      return (
        isSegment(piece) && textAt(from, index - 1).endsWith('/') && (isLast || textAt(from, index + 1).startsWith('/'))
      );
    });
    return fits ? undefined : 'its wildcards take only a whole name, or the end of a path';
  },
  // Its "Pretty URLs" point links at the names without `.html`.
  headerRules: (files, has) =>
    headerRulesOf(files, (path) => [
      ...urlsOf(path, has),
      ...(/(?<!\/index)\.html$/.test(path) ? [path.slice(0, -5)] : []),
    ]),
  ownHeaders:
    /^(accept-ranges|age|allow|alt-svc|connection|content-(encoding|length|range)|date|location|server|set-cookie|trailer|transfer-encoding|upgrade)$/,
  errorPages: 'folders',
  write(site) {
    const notFound = (path: string): Route => ({ from: [path], status: 404, isForced: true });
    // A rule that is not forced applies only where there is no file.
    const ofFolders = [...site.errorPages.keys()]
      .filter((folder) => folder !== '/')
      .sort((a, b) => b.length - a.length)
      .map((folder): Route => ({ from: [folder, ANYTHING], to: [splatSource([`${folder}404.html`])], status: 404 }));
    const lines = [...site.routes, ...site.hidden.map(notFound), ...ofFolders].map((route) => {
      const path = pathOf(route);
      const isForced = route.isForced || (path !== undefined && isRedirect(route) && site.has(`${path}.html`));
      return `${splatSource(route.from)} ${splatTarget(route) || '/404.html'} ${route.status}${isForced ? '!' : ''}\n`;
    });
    return [['/_redirects', lines.join('')], ...headersFile(site)];
  },
};

/** `removes` says whether a rule must first remove a value that an earlier rule has set. */
export function headersFile({ headerRules }: HostedSite, removes = false): [path: string, text: string][] {
  const blocks = headerRules.map(({ from, headers }, index) => {
    const lines = [...headers].flatMap(([name, value]) => [
      ...(removes && headerRules.slice(0, index).some(isWide(name)) ? [`  ! ${headerName(name)}\n`] : []),
      ...(value === undefined ? [] : [`  ${headerName(name)}: ${value}\n`]),
    ]);
    return lines.length > 0 ? `${splatSource(from)}\n${lines.join('')}` : '';
  });
  return blocks.length > 0 ? [['/_headers', blocks.join('')]] : [];
}

function isWide(name: string): (rule: HostedSite['headerRules'][number]) => boolean {
  return ({ from, headers }) => from.length === 2 && headers.has(name);
}
