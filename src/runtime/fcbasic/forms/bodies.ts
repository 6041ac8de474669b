// What the module of a form program, or of a form's own file, runs for a request.
import type { PageContext } from '../../core/page.js';
import { Fault } from '../../core/problem.js';
import { noMain } from '../problems.js';
import { runWaitingProgram } from '../program/program.js';
import type { ApplicationDefinition } from './definition.js';
import type { Program } from './run.js';
import { exchange } from './web/exchange.js';

/**
 * Answers a request to a program that has forms.
 * @builtin request acts writes throws async
 */
export function runApplication(page: PageContext, definition: ApplicationDefinition, place: string): Promise<void> {
  const open = (own: PageContext): Program => ({
    create: () => definition.create(own),
    forms: () => definition.forms,
    start: () => definition.start(own),
  });
  return runWaitingProgram(page, () => exchange(page, open, place), place);
}

/**
 * A form's own file is a part of a program, and no page.
 * @builtin acts writes throws
 */
export function notAPage(page: PageContext): void {
  if (page.world.ports?.terminal) throw new Fault(noMain('error'));
  page.status = 404;
  page.setHeader('content-type', 'text/plain');
  page.write('Not Found\n');
}
