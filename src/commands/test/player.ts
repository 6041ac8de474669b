import { LOGIN_FAILED } from '../../runtime/bee/auth/attempts.js';
import type { PortSettings } from '../../runtime/ports/ports.js';
import type { RunOptions, Site } from '../../server/api.js';
import type { Answer } from './answers.js';
import { CarriedValues } from './carried-values.js';
import { CookieJar, askSite } from './clients.js';
import type { Conditions, Step } from './recording.js';
import { type StartingData, openScratchStore } from './scratch-store.js';

/** `createSite` of a build or of a migrated project. */
export type SiteFactory = (options: RunOptions) => Site | Promise<Site>;

/** These replace the config's servers, so that databases and mail end up in the scratch folder too. */
const NO_SERVERS: PortSettings = { databases: {}, mail: {} };

/** Gives a site's answer to each step, in order. What its pages store is gone afterwards. */
export async function play(
  open: SiteFactory,
  steps: readonly Step[],
  { origin, timeZone, seed, now: usualTime }: Conditions,
  start: StartingData,
  warn: (step: Step, message: string) => void = () => {},
): Promise<Answer[]> {
  const { remove, ...store } = await openScratchStore(start, timeZone);
  const [jar, carried] = [new CookieJar(), new CarriedValues()];
  const answers: Answer[] = [];
  let opened: { now: string; site: Site } | undefined;
  const warnOfStep = (message: string): void => warn(steps[answers.length] as Step, message);
  const log = (line: string): void => {
    if (line.startsWith(LOGIN_FAILED))
      warnOfStep(`${line} Later requests are not logged in. To give the test users, use --data or --dump.`);
  };
  try {
    for (const { request, isListed, now = usualTime } of steps) {
      if (opened?.now !== now) {
        await opened?.site.close();
        opened = { now, site: await open({ ...NO_SERVERS, ...store, now: new Date(now), timeZone, seed, log }) };
      }
      const ask = askSite.bind(undefined, opened.site, origin);
      answers.push(
        await (isListed ? carried.visit(request, (filled) => jar.visit(filled, ask), warnOfStep) : ask(request)),
      );
    }
    return answers.map(carried.masked);
  } finally {
    await opened?.site.close();
    await remove();
  }
}
