import type { Template } from '../runtime/core/files.js';
import { TooManyFields } from '../runtime/core/form.js';
import type { PageContext } from '../runtime/core/page.js';
import { Overrun, PageEnd, outOfTime } from '../runtime/core/problem.js';
import { httpDate } from './dates.js';
import { reportOf } from './failures.js';
import { type Reply, contentTypeOf, statusReply, textReply } from './reply.js';

interface Failure {
  readonly error: unknown;
}

/** A command that watches the time itself says better what it was waiting for, so it gets to do that first. */
const SLACK_MS = 200;
/** What a page gets for saving and releasing, however little of its time is left. */
const FINISHING_MS = 2000;
/** A timer that is longer than this fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Runs a page, and then what it has left for its end. It waits only if the page does, and never past the page's time. */
export function runPage(page: PageContext, template: Template): Reply | Promise<Reply> {
  let waiting: void | Promise<void>;
  try {
    waiting = template(page);
  } catch (error) {
    return finish(page, { error });
  }
  return waiting ? inTime(page, waiting, SLACK_MS).then((failure) => finish(page, failure)) : finish(page);
}

function finish(page: PageContext, thrown?: Failure): Reply | Promise<Reply> {
  const failure = thrown?.error instanceof PageEnd ? undefined : thrown;
  const finishing = page.finish();
  if (finishing) return inTime(page, finishing, FINISHING_MS).then((later) => finish(page, failure ?? later));
  if (failure) return failureReply(page, failure);
  const reply = textReply(page.status, contentTypeOf(page.entry), page.output, page.reports);
  const { entry, headers } = page;
  if (!headers && !entry.dated && entry.language === undefined) return reply;
  const ofFile = {
    ...(entry.dated && { 'last-modified': httpDate(entry.modified) }),
    ...(entry.language && { 'content-language': entry.language }),
  };
  return { ...reply, headers: { ...reply.headers, ...ofFile, ...headers } };
}

function failureReply(page: PageContext, { error }: Failure): Reply {
  page.isRepeatable = false;
  // A login before the fault has already replaced the session's key.
  const cookie = page.headers?.['set-cookie'];
  const status = error instanceof TooManyFields ? 413 : 500;
  return statusReply(status, cookie ? { 'set-cookie': cookie } : {}, [...page.reports, reportOf(error, page)]);
}

/** Waits for `work` until `extra` milliseconds after the page's time is up. */
function inTime(page: PageContext, work: Promise<void>, extra: number): Promise<Failure | undefined> {
  return new Promise((resolve) => {
    const patience = page.timeLeft() + extra;
    const timer = patience > LONGEST_TIMER_MS ? undefined : setTimeout(giveUp, patience);
    const settle = (failure?: Failure): void => {
      clearTimeout(timer);
      resolve(failure);
    };
    work.then(
      () => settle(),
      (error: unknown) => settle({ error }),
    );

    function giveUp(): void {
      resolve({ error: new Overrun(outOfTime(page.world.settings.limits.seconds)) });
      // Should the page wake up, its next check of the time ends it. What it has opened by then must be closed too.
      work.finally(() => page.finish()).catch(() => {});
    }
  });
}
