import type { Finding, Problem } from '../../../ir/finding.js';
import { calledNameOf } from '../../../ir/program.js';
import type { Extensions } from '../../../runtime/bee/extensions.js';
import { unknownCommand, unknownConversion } from '../../../runtime/bee/problems.js';
import { plain } from '../../../text/marks.js';
import { suggest } from '../../suggest.js';
import { CONVERSIONS } from '../built-ins.js';
import { COMMAND_NAMES } from '../lower/functions.js';
import { LOST_COMMANDS } from '../lower/platform.js';
import type { Traits } from './traits.js';

/** Each compares a name with all that are known. */
const MAX_SUGGESTIONS = 100;

const SUPPLY = "Define a function of that name, or supply it from the site's module.";
const LOST = "BEE had this command, but only its name survives. The site's module can supply it.";

/** A warning for each command and conversion that neither BEE nor the site has. */
export function findUnknownCalls(
  { calls }: Traits,
  functions: ReadonlySet<string>,
  extensions: Extensions | undefined,
): Finding[] {
  let suggestions = 0;
  return calls.flatMap((node) => {
    const name = node.kind === 'Dispatch' && node.form === 'tag' ? undefined : calledNameOf(node);
    if (name === undefined || name === '' || functions.has(name)) return [];
    const isCommand = node.kind === 'Dispatch' && node.form === 'command';
    if (isCommand ? extensions?.commands.has(name) : CONVERSIONS.has(name) || extensions?.conversions.has(name))
      return [];
    const problem: Problem = isCommand ? unknownCommand(name) : unknownConversion(name);
    const known = [...(isCommand ? COMMAND_NAMES : CONVERSIONS.keys()), ...functions];
    const similar = suggestions++ < MAX_SUGGESTIONS ? suggest(name, known) : undefined;
    const hint = isCommand && LOST_COMMANDS.includes(name) ? LOST : (similar ?? SUPPLY);
    return { ...problem, message: plain(problem.message), severity: 'warning', hint, span: node.span };
  });
}
