// What `#config` sets for one file, and the faults that print it, as locals and values.
import { Builder, literalText } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import { UNKNOWN_SITUATION } from '../../../ir/includes.js';
import type { Block, Call, Expr, Module, Stmt, Try } from '../../../ir/nodes.js';
import { foldConstants } from '../../../ir/passes/fold.js';
import { mapBodies, mapParts, replaceExpressions, replaceStatements, someNode } from '../../../ir/walk.js';
import { DEFAULT_ERROR_TEXT, DEFAULT_TIME_FORMAT } from '../../../runtime/apache/state.js';
import { ERROR_TEXT } from '../../../runtime/nginx/state.js';
import { apache } from '../../apache.generated.js';
import { core } from '../../core.generated.js';
import { firstclass } from '../../firstclass.generated.js';
import { nginx } from '../../nginx.generated.js';
import { plainFirstclass } from '../../plain-firstclass.generated.js';
import { plainNginx } from '../../plain-nginx.generated.js';
import { plainSsi } from '../../plain-ssi.generated.js';
import { ssi } from '../../ssi.generated.js';
import { byName } from '../by-name.js';
import { isCallOf, withEffects } from './callees.js';

export type Server = 'apache' | 'firstclass' | 'nginx';

export const ERROR_TEXTS = { apache: DEFAULT_ERROR_TEXT, nginx: ERROR_TEXT };

const [ERRMSG, TIMEFMT] = ['errmsg', 'timefmt'];
const FAULTS = { apache: plainSsi.fault, firstclass: plainFirstclass.fault, nginx: plainNginx.fault };
/** A format of nginx that cannot fail: it prints something, and has no width. */
const SAFE_FORMAT = /^(?![^]*%\W*\d)[^]{1,80}$/;

/** Plain code calls a fragment as a function, with no frame to hold the settings of its file. */
export function withLocalSettings(module: Module, server: Server, hidesDates: boolean): Module {
  const at = new Builder(module.source.span(0, 0));
  const starts = [
    ...(server === 'firstclass' ? [] : [at.declare(ERRMSG, ERROR_TEXTS[server])]),
    ...(server === 'nginx' ? [at.declare(TIMEFMT, DEFAULT_TIME_FORMAT)] : []),
  ];
  return folded(
    mapBodies(module, (body) => {
      const hasSafeDates = !someNode(
        body,
        (node) => isCallOf(node, nginx.setTimeFormat) && !SAFE_FORMAT.test(literalText(node.args[0] as Expr) ?? ''),
      );
      const local = replaceExpressions(body, (node) =>
        node.kind === 'Call' ? asLocal(node, hasSafeDates, hidesDates) : node,
      );
      return [...starts, ...withFaults(withHooksAsValues(withFileFacts(local)), server)];
    }),
  );
}

/** Propagates the constants of the front end's own locals, and leaves the author's variables alone. */
export function folded(module: Module): Module {
  return foldConstants(module, { situation: UNKNOWN_SITUATION, modules: () => undefined, keepsVariables: true });
}

/** Logs a fault, and then runs what the old server did about it. If that is to print the error text, the two are one call. */
export function faultOf(at: Builder, message: Expr, after: Block, server: Server): Block {
  const [first, ...rest] = after;
  if (first?.kind !== 'Write') return [at.run(FAULTS[server], message), ...after];
  const fault = server === 'firstclass' ? withEffects(FAULTS[server], 'state') : withEffects(FAULTS[server]);
  return [at.write(at.call(fault, message, ...(server === 'firstclass' ? [] : [first.value]))), ...rest];
}

function asLocal(node: Call, hasSafeDates: boolean, hidesDates: boolean): Expr {
  const at = new Builder(node.span);
  const [first = at.literal('')] = node.args;
  if (isCallOf(node, apache.errorText, nginx.errorText)) return at.local(ERRMSG);
  if (isCallOf(node, ssi.setErrorText)) return at.assign(ERRMSG, first);
  if (isCallOf(node, nginx.setTimeFormat)) return at.assign(TIMEFMT, first);
  if (isCallOf(node, ssi.bounded, firstclass.boundedList)) return first;
  if (isCallOf(node, firstclass.setSizeFormat) && /^(bytes|abbrev)$/.test(literalText(first) ?? ''))
    return at.call(firstclass.configure, 'sizefmt', first);
  const zone = /^date_(local|gmt)$/i.exec(literalText(first) ?? '')?.[1]?.toLowerCase();
  if (!zone || !isCallOf(node, nginx.variable, ...(hasSafeDates ? [nginx.dateVariable] : []))) return node;
  const date = at.call(zone === 'gmt' ? plainNginx.gmtDate : plainNginx.localDate, at.local(TIMEFMT));
  return hidesDates ? at.binary(byName(at, plainSsi.getVariable, first), '??', date) : date;
}

function withFaults(block: Block, server: Server): Block {
  const result: Stmt[] = [];
  for (let index = 0, node; (node = block[index]); index++) {
    const report = node.kind === 'Do' && isCallOf(node.value, ssi.report) ? node.value : undefined;
    if (!report) result.push(mapParts(node, (inner) => withFaults(inner, server)));
    else
      result.push(...faultOf(new Builder(node.span), report.args[2] as Expr, block.slice(++index, index + 1), server));
  }
  return result;
}

/** A `#fsize` or `#flastmod` of one file becomes a call that gives the error text if it fails. */
function withFileFacts(block: Block): Block {
  return replaceStatements(block, (node) => (node.kind === 'Try' ? fileFactOf(node) : undefined));
}

/** A hook writes, and plain code takes what it gives. */
function withHooksAsValues(block: Block): Block {
  return replaceStatements(block, (node) => {
    const at = new Builder(node.span);
    const hook = node.kind === 'Do' && isCallOf(node.value, core.runHook) ? node.value : undefined;
    return hook && [at.write(at.call(plainSsi.exec, ...hook.args))];
  });
}

function fileFactOf({ body: [only, excess], handler: [, failure], span }: Try): Block | undefined {
  if (only?.kind !== 'Write' || excess || failure?.kind !== 'Write') return undefined;
  const fact = only.value;
  if (!isCallOf(fact, apache.fsize, apache.flastmod, firstclass.fsize, firstclass.flastmod)) return undefined;
  if (someNode(fact.args, (node) => node.kind === 'Call' && node.callee.effects.includes('throws'))) return undefined;
  const at = new Builder(span);
  return [at.write(at.call(forgiving(fact.callee), ...fact.args, failure.value))];
}

function forgiving(builtin: Builtin): Builtin {
  return withEffects(builtin, ...builtin.effects.filter((effect) => effect !== 'throws'));
}
