import { fromUnicode } from '../../../text/bytes.js';
import { codecFor } from '../../../text/codec.js';
import { BasicError, runWaitingProgram } from '../../fcbasic/index.js';
import { asBasicError } from '../../fcbasic/program/errors.js';
import type { Page } from '../page/index.js';
import { App } from './app.js';
import { NO_PLACE, adoptLimits } from './limits.js';

/** How many of the project's own calls a fault names. */
const MAX_FRAMES = 3;

/**
 * Makes a program of a function, for a module's default export. When it ends, open files and connections are closed.
 * An error that nothing trapped is logged, and gives the status 500 or the exit code 1. `charset` is UTF-8 by default.
 */
export function program(
  main: (app: App) => unknown,
  { charset }: { charset?: string } = {},
): (page: Page) => Promise<void> {
  // Whatever the lines of the source ended in, `Print` ends its own in LF.
  const codec = codecFor({ charset });
  return (page) => {
    adoptLimits(page.context);
    return runWaitingProgram(page.context, () => traced(() => main(new App(page, codec))), NO_PLACE);
  };
}

/** The code has no line numbers of its own, so an error that ends the program gets them from its stack trace. */
export async function traced(run: () => unknown): Promise<void> {
  try {
    await run();
  } catch (thrown) {
    const error = asBasicError(thrown, NO_PLACE);
    if (!(error instanceof BasicError)) throw error;
    const frames = (thrown as Error).stack?.match(/\bat .*[\\/]pages[\\/].*/g)?.slice(0, MAX_FRAMES);
    const detail = [error.detail, frames && fromUnicode(`It was thrown ${frames.join(', ')}.`)]
      .filter(Boolean)
      .join(' ');
    throw new BasicError(error.number, error.description, NO_PLACE, detail || undefined, error.source);
  }
}
