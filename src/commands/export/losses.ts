// Says what a host will not do that the old server did.
import type { Report } from '../../runtime/core/problem.js';
import type { Rules } from '../../server/gate/rules.js';
import { groupBy } from '../check/group-by.js';
import type { Host, HostedSite } from './hosts/host.js';
import { lostOnStaticHost, overHostLimit, wrongCharset } from './problems.js';
import type { Rendering } from './rendering.js';
import type { Loss } from './routes/gather.js';
import { type Route, pathOf } from './routes/route.js';
import { type SiteRule, VARIES } from './routes/site-rules.js';

/** One warning for each line of .htaccess. A `title` is missing where the export has no rules for any host. */
export function lossReports(hosts: readonly { title: string | undefined; losses: readonly Loss[] }[]): Report[] {
  const all = hosts.flatMap(({ title, losses }) => losses.map((loss) => ({ ...loss, title })));
  return Array.from(
    groupBy(all, ({ at }) => at),
    ([at, group]) => {
      const { reason = '', title, isPartial } = group[0] ?? {};
      const titles = new Set(group.filter((each) => each.reason === reason).map((each) => each.title));
      const problem = title
        ? lostOnStaticHost(`This rule is ${isPartial ? 'partly ' : ''}lost on ${[...titles].join(', ')}: ${reason}.`)
        : lostOnStaticHost('A static host does not apply this rule.', 'Name the host with --host.');
      const colon = at.lastIndexOf(':');
      return { ...problem, path: at.slice(0, colon), place: `${at.slice(colon + 1)}:1` };
    },
  );
}

/** Every rule, for an export without any host's files. */
export function lostOutright(site: Rendering, rules: readonly SiteRule[]): Loss[] {
  const errorPages = [...site.rules.values()].flatMap(({ errorDocuments, at }) =>
    Object.keys(errorDocuments).flatMap((status) => at?.[status] ?? []),
  );
  const places = [...rules.map(({ at }) => at), ...errorPages, ...lostHeaders(site, {}).map(({ at }) => at)];
  return places.map((at) => ({ at, reason: '' }));
}

/** The lines about headers and listings that the host cannot follow. */
export function lostHeaders(site: Rendering, { headerRules, ownHeaders, refusesValue }: Partial<Host>): Loss[] {
  const lossesIn = (rules: Rules, varies: boolean): Loss[] => {
    const general = (!headerRules && 'it sends no headers of your choice') || (varies && VARIES);
    const lines = [
      ...(rules.headers ?? []).map(({ at, action, name, value, variable, when }) => ({
        at,
        reason:
          general ||
          ((typeof value === 'object' || action === 'echo' || variable || when) && VARIES) ||
          ((ownHeaders?.test(name.toLowerCase()) || (typeof value === 'string' && refusesValue?.(value))) &&
            'it will not send that header'),
      })),
      ...Object.values(rules.expires ?? {}).map(({ at, since }) => ({
        at,
        reason: general || (since === 'modification' && "it cannot count from a file's time"),
      })),
      { at: rules.at?.options, reason: rules.listsFolders && 'an export has no listings of folders' },
    ];
    return lines.flatMap(({ at, reason }) => (at && reason ? [{ at, reason }] : []));
  };
  return [...site.rules.values()].flatMap((rules) => [
    ...lossesIn(rules, false),
    ...(rules.sections ?? []).flatMap((section) => lossesIn(section.rules, section.when !== undefined)),
  ]);
}

/** `unmet` are the export's own routes that found no room. `wanted` is the number of rules that the headers need. */
export function limitReports(
  { title, limits = {}, headerRules }: Host,
  { files }: HostedSite,
  unmet: readonly (readonly [Route, string])[],
  wanted: number,
): Report[] {
  const { fileBytes = Infinity, files: maxFiles = Infinity, headerRules: maxRules = Infinity } = limits;
  const legacy = headerRules ? [] : files.filter((file) => file.isLegacyText?.());
  const problems = [
    ...files.flatMap(({ path, source }) =>
      source && source.size > fileBytes
        ? [
            [
              path,
              overHostLimit(
                `${title} takes no file over ${fileBytes / 2 ** 20} MiB.`,
                'Keep it elsewhere, and add it to "exclude" in the config.',
              ),
            ] as const,
          ]
        : [],
    ),
    ...files
      .slice(maxFiles, maxFiles + 1)
      .map(
        ({ path }) =>
          [
            path,
            overHostLimit(
              `The export has ${files.length} files, and ${title} takes ${maxFiles} on its free plan.`,
              'Leave some out with "exclude" in the config.',
            ),
          ] as const,
      ),
    ...(wanted > maxRules
      ? [
          [
            '/.htaccess',
            overHostLimit(
              `The types and headers need ${wanted} rules, and ${title} takes ${maxRules}. The rest are left out.`,
              'Export with --utf8 or --html, which need fewer.',
            ),
          ] as const,
        ]
      : []),
    ...legacy.slice(0, 1).map(({ path }) => [path, wrongCharset(title, legacy.length)] as const),
    ...Array.from(
      groupBy(unmet, ([, reason]) => reason),
      ([reason, routes]) => {
        const path = pathOf(routes[0]?.[0] as Route) ?? '/';
        const what = `${title} will not lead this address to its page: ${reason}. Addresses like it: ${routes.length}.`;
        const hint = routes[0]?.[0].isForced
          ? 'Say which index is the right one with --prefer.'
          : 'Name the host with --host.';
        return [path, lostOnStaticHost(what, hint)] as const;
      },
    ),
  ];
  return problems.map(([path, problem]) => ({ ...problem, path, place: '1:1' }));
}
