import { Builder, literalText } from '../../../ir/builder.js';
import type { Target } from '../../../ir/includes.js';
import type { Block, Expr, Include, Module } from '../../../ir/nodes.js';
import { mapBodies, replaceStatements } from '../../../ir/walk.js';
import { isServerVariable } from '../../../runtime/nginx/variables.js';
import { nginx } from '../../nginx.generated.js';
import { byName } from '../by-name.js';
import { isStub } from './blocks.js';
import type { Imports, LookUp, Route } from './routes.js';
import { type Server, faultOf, folded } from './settings.js';
import { pathOf } from './sightings.js';

/** An include that has its route. If it is linked, its only argument is its query, if it has one. */
export interface Routed extends Include {
  /** Why it is looked up at run time. */
  readonly reason?: LookUp['reason'];
  /** The local that takes its output, in place of the page. */
  readonly into?: string;
}

const OUTPUT = 'output';

/** Replaces each include by links to the files that it can reach, or else says which those are. */
export function withRoutes(
  module: Module,
  routes: ReadonlyMap<Include, Route>,
  server: Server,
  isEmpty: (path: string) => boolean,
): Module {
  function linked(node: Include, target: Target): Block {
    const at = new Builder(node.span);
    const query = target.query === undefined ? [] : [pathOf(node).query ?? at.literal(target.query)];
    const include: Routed = {
      ...node,
      path: at.literal(''),
      args: query,
      onFailure: [],
      link: { target, canFail: false },
    };
    if (isStub(node) && isEmpty(target.path)) return [at.write(node.args[1])];
    if (node.rule.lookUp !== nginx.includeInto) return [include];
    if (isEmpty(target.path)) return keeping(node);
    const taken: Routed = { ...include, into: OUTPUT };
    return [...keeping(node), taken, ...keeping(node, at.local(OUTPUT))];
  }

  function failed(node: Include, { problems: [problem] }: Imports): Block {
    const at = new Builder(node.span);
    const isInto = node.rule.lookUp === nginx.includeInto;
    if (isStub(node) && problem?.code === 'ssi-missing-file') return [at.write(node.args[1])];
    if (isInto && problem?.code === 'ssi-missing-file') return keeping(node);
    const isConstant = problem && literalText(node.path) !== undefined;
    const message = isConstant ? at.literal(problem.message) : at.concat(['Cannot include "', node.path, '".']);
    const isRefused = problem?.code === 'ssi-refused-path';
    return [...(isInto && !isRefused ? keeping(node) : []), ...faultOf(at, message, node.onFailure, server)];
  }

  function routed(node: Include): Block {
    const route = routes.get(node) as Route;
    if (route.kind === 'lookUp') return [{ ...node, reach: route.reach, reason: route.reason } as Routed];
    const { choices, problems, part } = route;
    const [only, other] = choices;
    if (!only) return failed(node, route);
    if (!other && problems.length === 0) return linked(node, only.target);
    const at = new Builder(node.span);
    const { parts } = pathOf(node);
    const subject = part === undefined ? at.concat(parts) : (parts[part] as Expr);
    const branches = choices.map(({ values, target }) => ({
      test: values.map((value): Expr => at.binary(subject, '===', value)).reduce((a, b) => at.binary(a, '||', b)),
      body: linked(node, target),
    }));
    return [{ kind: 'If', branches, otherwise: failed(node, route), span: node.span }];
  }

  let hasFlags = false;
  const result = mapBodies(module, (body) =>
    replaceStatements(body, (node) => {
      if (node.kind !== 'Include') return undefined;
      hasFlags ||= node.onFailure[0]?.kind !== 'Write';
      return routed(node);
    }),
  );
  // A directive with several paths keeps count of its failures, which are now known.
  return hasFlags ? folded(result) : result;
}

/** What nginx's `set` leaves in its variable: the output, or else what was there, or nothing. */
function keeping({ args: [name], span }: Include, output?: Expr): Block {
  const at = new Builder(span);
  const text = (name && literalText(name)) ?? '';
  if (!isServerVariable(text)) return [at.set(text, output ?? at.binary(at.get(text), '??', ''))];
  return [at.do(byName(at, nginx.setVariable, text, output ?? at.binary(at.get(text), '??', '')))];
}
