import { isRedirect } from '../routes/route.js';
import { cloudflare, hidingLine, lineOf } from './cloudflare.js';
import type { Host } from './host.js';
import { headersFile, netlify } from './netlify.js';

const { exact } = cloudflare.room(0, new Set());

/** For an export that names no host: the rules that mean the same on Netlify and on Cloudflare, which read the same files. */
export const portable: Host = {
  ...netlify,
  title: 'Netlify or Cloudflare',
  urlsOf: cloudflare.urlsOf,
  obstacleTo(route) {
    const isShared = !route.spared && !route.isForced && (isRedirect(route) || route.status === 200);
    return netlify.obstacleTo(route) ?? (isShared ? undefined : 'the two need different rules for it');
  },
  // Netlify still follows such a line, so it is written.
  doubtsOf: (routes) =>
    routes.flatMap((route, index) => {
      const reason = cloudflare.obstacleTo(route) ?? (index >= exact ? cloudflare.fullReason : undefined);
      return reason
        ? [{ at: route.at ?? '/_redirects:1', reason: `Netlify follows it, but as for Cloudflare, ${reason}` }]
        : [];
    }),
  errorPages: 'root',
  write(site) {
    // On Cloudflare, each line after the first pattern counts as one.
    const first = site.routes.findIndex(({ from }) => from.length > 1);
    const lines = site.routes.map(lineOf).toSpliced(first < 0 ? Infinity : first, 0, ...site.hidden.map(hidingLine));
    return [['/_redirects', lines.join('')], ...headersFile(site)];
  },
};
