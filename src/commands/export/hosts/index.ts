import type { Rendering } from '../rendering.js';
import type { SiteRule } from '../routes/site-rules.js';
import type { Selection } from '../selection.js';
import { apache } from './apache.js';
import { cloudflare } from './cloudflare.js';
import { githubPages } from './github-pages.js';
import type { Host } from './host.js';
import type { HostName } from './names.js';
import { netlify } from './netlify.js';
import { nginx } from './nginx.js';
import { portable } from './portable.js';
import { vercel } from './vercel.js';

export type { HostName } from './names.js';
export { NGINX_FILE } from './nginx.js';

/** The hosts to write rules for, and one that stands for any server that has no rules. `usedIndexes` are files' names. */
export function hostsFor(
  { host, html }: { readonly host?: HostName; readonly html?: boolean },
  { project, rules: folders }: Rendering,
  selection: Selection,
  usedIndexes: readonly string[],
  rules: readonly SiteRule[],
): { hosts: Host[]; bare: Host } {
  const ranked = [...(folders.get('/')?.index ?? []), ...project.files.indexNames, ...usedIndexes];
  const indexNames = [...new Set(ranked)].filter((name) => usedIndexes.includes(name) || name === 'index.html');
  const server = nginx(indexNames);
  const named: Record<HostName, () => Host> = {
    netlify: () => netlify,
    cloudflare: () => cloudflare,
    vercel: () => vercel,
    'github-pages': () => githubPages,
    nginx: () => server,
    apache() {
      const texts = Array.from(
        folders.keys(),
        (folder) => [folder, project.folder.readHidden(`${folder}.htaccess`) ?? ''] as const,
      );
      const looping = rules.filter(({ takes, redirects }) => redirects && selection.bounced.some(takes));
      const own = {
        texts: new Map(texts),
        looping: new Set(looping.map(({ at }) => at)),
        indexNames: project.files.indexNames,
      };
      return apache(own, selection, indexNames);
    },
  };
  return { hosts: host ? [named[host]()] : html ? [portable, vercel, server] : [], bare: server };
}
