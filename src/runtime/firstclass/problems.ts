import { type Problem, quote } from '../core/problem.js';

/** The file of a message or a container is not valid JSON, or has a key of the wrong kind. */
export const badData = (reason: string): Problem => ({
  severity: 'error',
  code: 'firstclass-bad-data',
  message: `This file does not describe an object: ${reason}.`,
  hint: 'Write it like { "data": { "Subject": "Term dates" }, "body": "Term starts on Monday." }.',
});

/** The template set has no template for a message's form, or none for listings. The request gets 404. */
export const missingTemplate = (name: string, set: string): Problem => ({
  severity: 'error',
  code: 'firstclass-missing-template',
  message: `The template set has no template ${quote(name)} with which to show this.`,
  hint: `Add the file ${quote(set + name)}.`,
});
