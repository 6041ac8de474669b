// What keeps a file from the plain form, or its variables from being locals, in its author's words.
import { literalText } from '../../../ir/builder.js';
import type { Call, Module, Node } from '../../../ir/nodes.js';
import { findAll } from '../../../ir/walk.js';
import { apache } from '../../apache.generated.js';
import { firstclass } from '../../firstclass.generated.js';
import type { Fallback } from '../../frontend.js';
import { nginx } from '../../nginx.generated.js';
import { plainSsi } from '../../plain-ssi.generated.js';
import { ssi } from '../../ssi.generated.js';
import type { Routed } from './apply-routes.js';
import { isStub } from './blocks.js';
import { isCallOf } from './callees.js';
import { canTranslate } from './translate.js';
import { isListing } from './variables.js';

type Reason = readonly [construct: string, remedy: string];

const BLOCKS: Reason = [
  'a #block that is more than a text for its own file',
  'Put the text of the block in a file, and include that.',
];

const LOOK_UPS: Readonly<Record<NonNullable<Routed['reason']>, Reason | undefined>> = {
  open: ['an include whose path only a request can tell', 'Choose among includes with fixed paths by #if.'],
  diverted: ['an include that a rewrite rule may send elsewhere', 'Include the file that the rule leads to.'],
  recursive: ['an include that can lead back to itself', 'Write the repetition as a loop in the migrated module.'],
  relative: ['an include that reaches different files from different pages', "Write its path from the site's root."],
  // The included file has a reason of its own.
  exact: undefined,
};

/** Why a file must stay in the exact form, if it must. */
export function obstacleIn({ main }: Module): Fallback | undefined {
  const stub = findAll(main.body, 'Include').find((node) => isStub(node) && node.args.length === 1);
  if (stub) return fallbackAt(stub, BLOCKS);
  for (const node of findAll(main.body, 'Call')) {
    const reason = reasonAgainst(node);
    if (reason) return fallbackAt(node, reason);
  }
  return undefined;
}

export function intoUnknownFile(node: Node): Fallback {
  return fallbackAt(node, [
    'an include with "set" or "stub" whose file is found as the page runs',
    'Give the include a fixed path.',
  ]);
}

/** Why variables are kept by name at this node. */
export function keptByName(node: Node): Fallback | undefined {
  const reason = node.kind === 'Include' ? LOOK_UPS[(node as Routed).reason ?? 'exact'] : reasonToName(node);
  return reason && fallbackAt(node, reason);
}

function reasonToName(node: Node): Reason {
  if (isListing(node)) return ['#printenv, which lists the variables by name', 'Remove the directive.'];
  if (isCallOf(node, plainSsi.exec))
    return ['a program whose hook can read any variable', 'Replace the hook by a function with parameters.'];
  if (isCallOf(node, firstclass.splitVariable))
    return ['@split of a variable, which changes that variable', 'Use @indexof and @substr, and #set the rest.'];
  if (isCallOf(node, nginx.captureNames))
    return ['a pattern whose groups can set variables', 'Use a fixed pattern with numbered groups, and #set them.'];
  return ['a variable whose name is computed', 'Write the name out, with an #if for each name that it can have.'];
}

function reasonAgainst(node: Call): Reason | undefined {
  const [first = node, second = node] = node.args;
  if (isCallOf(node, apache.fsize, apache.flastmod, firstclass.fsize, firstclass.flastmod)) {
    if (node.callee.effects.includes('throws'))
      return ['a #fsize or #flastmod with several attributes', 'Give each file a directive of its own.'];
    if (
      isCallOf(node, firstclass.fsize, firstclass.flastmod) &&
      literalText(first) === 'file' &&
      literalText(second) === undefined
    )
      return ['a #fsize or #flastmod whose "file" is computed', 'Use "virtual" in place of "file".'];
  }
  if (isCallOf(node, nginx.setVariable) && /^\d$/.test(literalText(first) ?? ''))
    return ['a variable that has the name of a group', 'Give the variable a name that is not a digit.'];
  if (canTranslate(node)) return undefined;
  if (isCallOf(node, nginx.defineBlock)) return BLOCKS;
  if (isCallOf(node, nginx.dateVariable))
    return ['a date whose format may print nothing, or too much', 'Shorten the format.'];
  if (isCallOf(node, ssi.sizeFormat)) return ['a "sizefmt" that is computed or unknown', 'Write "bytes" or "abbrev".'];
  if (isCallOf(node, ssi.invalid)) return ['an expression that is not valid', 'Mend the expression.'];
  if (isCallOf(node, apache.isUrlAllowed)) return ['the test -A or -U', 'Test for the file with -F.'];
  if (isCallOf(node, apache.responseHeader)) return ['the function resp()', 'Write the value of the header out.'];
  if (isCallOf(node, firstclass.computedPattern)) return ['a pattern that holds a variable', 'Use @indexof.'];
  if (isCallOf(node, firstclass.lastOf)) return ['a very long expression', 'Compute it in several steps with #set.'];
  return ['a template that could not be compiled', 'Mend the fault that is listed for it.'];
}

function fallbackAt({ span }: Node, [construct, remedy]: Reason): Fallback {
  return { span, construct, remedy };
}
