import { Builder, moduleOf } from '../../../ir/builder.js';
import type { IncludeRule } from '../../../ir/includes.js';
import type { Module } from '../../../ir/nodes.js';
import { Source } from '../../../ir/source.js';
import { firstclass } from '../../firstclass.generated.js';
import type { SiteView } from '../../frontend.js';

/** No file has this path, since the server itself runs a set's templates. */
const SERVER = '/.server';

/**
 * The templates of a FirstClass set run one after another, and share a request's variables. To the analyses, that is a
 * file that includes any of them, and then any again.
 */
export function runnerOfSet(modules: readonly Module[], { files }: SiteView): Module[] {
  const reach = modules.flatMap(({ source: { path } }) => (files.find(path)?.isInSet ? path : []));
  if (reach.length === 0) return [];
  const source = new Source(SERVER, '');
  const at = new Builder(source.span());
  const rule: IncludeRule = {
    lookUp: firstclass.includeVirtual,
    enter: firstclass.include,
    maxDepth: Infinity,
    resolve: () => undefined,
    review: () => undefined,
  };
  const any = (): Module['main']['body'][number] => ({ ...at.include(rule, at.local('template'), []), reach });
  return [moduleOf(source, [any(), any()])];
}
