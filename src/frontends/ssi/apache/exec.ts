import type { Builder } from '../../../ir/builder.js';
import type { Block } from '../../../ir/nodes.js';
import { pathOfUrl } from '../../../runtime/apache/resolve.js';
import { programNotRun } from '../../../runtime/ssi/problems.js';
import { core } from '../../core.generated.js';
import type { Directive } from '../ast.js';
import type { ApacheContext } from './context.js';

/** No program runs, but the config can have a hook for it: by its path for `cgi`, and by the whole command for `cmd`. */
export function lowerExec(at: Builder, { attributes: [first] }: Directive, context: ApacheContext): Block {
  const written = first?.value ?? '';
  const name = first?.name === 'cgi' ? pathOfUrl({ path: at.span.source.path }, written) : written;
  return name !== undefined && context.options.hookNames?.includes(name)
    ? [at.run(core.runHook, name)]
    : context.fail(at, programNotRun(written));
}
