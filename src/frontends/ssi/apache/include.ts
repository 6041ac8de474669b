import type { Builder } from '../../../ir/builder.js';
import type { Problem } from '../../../ir/finding.js';
import type { Target } from '../../../ir/includes.js';
import type { Block, Expr, Stmt } from '../../../ir/nodes.js';
import { resolveFile, resolveVirtual, subrequestOf } from '../../../runtime/apache/resolve.js';
import { quote } from '../../../runtime/core/problem.js';
import { unescapeHtml } from '../../../runtime/ssi/encodings.js';
import { apache } from '../../apache.generated.js';
import { knownDifference } from '../diagnostics.js';
import type { ApacheContext } from './context.js';
import type { Pair } from './directives.js';

export const HAS_FAILED = 'includeFailed';
export const GAVE_UP = 'includeGaveUp';

/** After a failure, the paths are skipped up to an `onerror`. The error text is printed once, unless that works. */
export function lowerInclude(at: Builder, pairs: readonly Pair[], end: Block, context: ApacheContext): Block {
  const paths = pairs.map(({ name, value }) => ({ name, path: context.substitute(at, unescapeHtml(value)) }));
  const [first] = paths;
  if (first && first.name !== 'onerror' && paths.length === 1 && end.length === 0) {
    return [includeOne(at, first.name, first.path, context.printError(at), context)];
  }
  const [hasFailed, gaveUp] = [at.local(HAS_FAILED), at.local(GAVE_UP)];
  let mayHaveFailed = false;
  const attempts = paths.map(({ name, path }) => {
    if (name === 'file' && mayHaveFailed) {
      context.note(
        at,
        knownDifference(
          'After a failed include, Apache still runs a later "file", and prints no error.',
          'Here it is skipped.',
        ),
      );
    }
    mayHaveFailed =
      context.resolve(name === 'file' ? resolveFile : resolveVirtual, path).every((outcome) => 'code' in outcome) ||
      (mayHaveFailed && name !== 'onerror');
    const failed = [at.store(HAS_FAILED, true)];
    if (name !== 'onerror') return at.if(at.not(hasFailed), [includeOne(at, name, path, failed, context)]);
    const retry = includeOne(at, name, path, [...failed, at.store(GAVE_UP, true)], context);
    return at.if(at.binary(hasFailed, '&&', at.not(gaveUp)), [at.store(HAS_FAILED, false), retry]);
  });
  return [
    at.store(HAS_FAILED, false),
    at.store(GAVE_UP, false),
    ...attempts,
    at.if(at.not(gaveUp), end),
    at.if(hasFailed, context.printError(at)),
  ];
}

function includeOne(at: Builder, attribute: string, path: Expr, onFailure: Block, context: ApacheContext): Stmt {
  const review = (outcome: Target | Problem): Problem | undefined => {
    if ('code' in outcome) return outcome;
    const type = context.options.site?.files.find(outcome.path)?.type;
    if (!type || type.startsWith('text/')) return undefined;
    return knownDifference(
      `Under IncludesNOEXEC, Apache refuses to include ${quote(outcome.path)}, which is ${type}.`,
      'Here it is included.',
    );
  };
  const rule =
    attribute === 'file'
      ? context.includeRule(apache.includeFile, resolveFile, review)
      : context.includeRule(apache.includeVirtual, resolveVirtual, review);
  // Only a request can tell where the site's rewrite rules send a URL.
  const resolve: typeof rule.resolve = (from, url) => {
    const request = attribute === 'file' ? undefined : subrequestOf(from, url);
    return request && context.options.site?.rules?.couldDivert(request) ? undefined : rule.resolve(from, url);
  };
  return at.include({ ...rule, resolve }, path, onFailure);
}
