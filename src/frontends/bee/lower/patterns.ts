import { type Builder, literalText } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import type { Expr } from '../../../ir/nodes.js';
import { POSIX_FLAGS } from '../../../runtime/bee/conversions/patterns.js';
import { compilePcre } from '../../../runtime/regex/pattern.js';
import { backtrackingPattern } from '../../../runtime/regex/problems.js';
import { bee } from '../../bee.generated.js';
import type { Context } from './context.js';

/** Notes a pattern in a conversion's argument that can run only on short text. */
export function reviewPattern(at: Builder, conversion: Builtin, argument: Expr | undefined, context: Context): void {
  const text = argument && literalText(argument);
  if (text === undefined || ![bee.foundre, bee.match, bee.replacere].includes(conversion)) return;
  const [source = '', flags] = conversion === bee.replacere ? [text.split(',')[0], ''] : [text, POSIX_FLAGS];
  const pattern = compilePcre(source, flags);
  if (!(pattern instanceof Error) && pattern.obstacle) context.note(at, backtrackingPattern(source, pattern.obstacle));
}
