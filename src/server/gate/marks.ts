import { upperAscii } from '../../text/bytes.js';
import { headerOf } from '../../runtime/core/visit.js';
import type { Captures } from '../../runtime/regex/match.js';
import { Evaluation, withCaptures } from './expressions.js';
import type { Passage } from './passage.js';
import type { Mark } from './rules.js';
import { serverVariable } from './variables.js';

const ATTRIBUTES = new Map([
  ['remote_addr', 'REMOTE_ADDR'],
  ['request_method', 'REQUEST_METHOD'],
  ['request_protocol', 'SERVER_PROTOCOL'],
  ['request_uri', 'REQUEST_URI'],
  ['server_addr', 'SERVER_ADDR'],
]);

/** Sets and unsets the variables of each `SetEnvIf` that fits a request. */
export function applyMarks(marks: readonly Mark[], passage: Passage): void {
  const { journey } = passage;
  for (const mark of marks) {
    const { guesses } = journey;
    const captures = capturesOf(mark, passage);
    for (const setting of mark.names) {
      const [, unsets, name = '', value = '1'] = /^(!)?([^=]*)(?:=([^]+))?/.exec(setting) ?? [];
      if (journey.guesses > guesses) journey.doubtful.add(upperAscii(name));
      if (captures) passage.set(name, unsets || value.startsWith('!') ? undefined : withCaptures(value, captures));
    }
  }
}

function capturesOf({ attribute = '', from, pattern, when }: Mark, passage: Passage): Captures | null | undefined {
  if (when) {
    const evaluation = new Evaluation(passage);
    return evaluation.holds(when) ? evaluation.captures : null;
  }
  const { visit } = passage;
  const own = ATTRIBUTES.get(attribute);
  if (own) return pattern?.exec(serverVariable(own, passage));
  const name = from ? (Object.keys(visit.headers).findLast((each) => from.exec(each)) ?? '') : attribute;
  return pattern?.exec(headerOf(visit, name) ?? passage.get(name) ?? '');
}
