import { cpSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { PortSettings } from '../../runtime/ports/ports.js';
import type { RunOptions, Site } from '../../server/api.js';
import { UsageError } from '../../project/usage-error.js';
import type { Answer } from './answers.js';
import { CookieJar, askSite } from './clients.js';
import type { Conditions, Step } from './recording.js';

/** `createSite` of a build or of a migrated project. */
export type SiteFactory = (options: RunOptions) => Site | Promise<Site>;

/** These replace the config's servers, so that databases and mail end up in the scratch folder too. */
const NO_SERVERS: PortSettings = { databases: {}, mail: {} };

/** Gives a site's answer to each step, in order. What its pages store goes to a scratch copy of `data`. */
export async function play(
  open: SiteFactory,
  steps: readonly Step[],
  { origin, timeZone, seed, now: usualTime }: Conditions,
  data: string | undefined,
): Promise<Answer[]> {
  if (data !== undefined && !statSync(data, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`There is no folder at ${data}.`);
  const dataDir = mkdtempSync(join(tmpdir(), 'ssic-data-'));
  const jar = new CookieJar();
  const answers: Answer[] = [];
  let opened: { now: string; site: Site } | undefined;
  try {
    if (data !== undefined) cpSync(data, dataDir, { recursive: true, dereference: true });
    for (const { request, isListed, now = usualTime } of steps) {
      if (opened?.now !== now) {
        await opened?.site.close();
        opened = {
          now,
          site: await open({ ...NO_SERVERS, now: new Date(now), timeZone, seed, dataDir, log: () => {} }),
        };
      }
      const ask = askSite.bind(undefined, opened.site, origin);
      answers.push(await (isListed ? jar.visit(request, ask) : ask(request)));
    }
    return answers;
  } finally {
    await opened?.site.close();
    rmSync(dataDir, { recursive: true, force: true });
  }
}
