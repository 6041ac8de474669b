// Lets the preview's scripts through a page's Content-Security-Policy. The page's own scripts stay as restricted as they were.
import type { Reply } from '../../../server/reply.js';

export const NONCE = 'ssic-preview';

const HEADER = /^content-security-policy(-report-only)?$/;
const META = /<meta\s(?=[^<>]*content-security-policy)[^<>]*>/gi;
/** Under these, no script of ours can reach the server or draw. */
const DROPPED = ['sandbox', 'require-trusted-types-for'];

export function openPolicies(headers: Reply['headers']): Reply['headers'] {
  const opened = Object.entries(headers).flatMap(([name, values]) =>
    HEADER.test(name) ? [[name, [values].flat().join(',').split(',').map(openPolicy).join(', ')] as const] : [],
  );
  return { ...headers, ...Object.fromEntries(opened) };
}

export function openMetaPolicies(page: string): string {
  return page.replace(META, (tag) =>
    tag.replace(/(?<=\scontent\s*=\s*")[^"]*/i, (policy) => openPolicy(policy.replace(/&(#0?39|#x27|apos);/gi, "'"))),
  );
}

function openPolicy(policy: string): string {
  const directives = new Map<string, string[]>();
  for (const [written = '', ...sources] of policy.split(';').map((each) => each.trim().split(/\s+/))) {
    const name = written.toLowerCase();
    if (name !== '' && !directives.has(name) && !DROPPED.includes(name)) directives.set(name, sources);
  }
  const allow = (name: string, sources: readonly string[], added: string): void =>
    void directives.set(name, [...sources.filter((source) => source !== "'none'"), added]);
  const scripts = directives.get('script-src-elem') ?? directives.get('script-src') ?? directives.get('default-src');
  const connections = directives.get('connect-src') ?? directives.get('default-src');
  // A nonce would turn 'unsafe-inline' off.
  if (scripts && !allowsInline(scripts)) allow('script-src-elem', scripts, `'nonce-${NONCE}'`);
  if (connections) allow('connect-src', connections, "'self'");
  return Array.from(directives, ([name, sources]) => [name, ...sources].join(' ')).join('; ');
}

function allowsInline(sources: readonly string[]): boolean {
  const all = sources.join(' ');
  return /'unsafe-inline'/i.test(all) && !/'(nonce-|sha\d+-|strict-dynamic)/i.test(all);
}
