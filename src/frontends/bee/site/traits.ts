// What each file shows, on its own, of what it can bring into a request.
import { literalText } from '../../../ir/builder.js';
import type { Builtin } from '../../../ir/builtin.js';
import type { Call, Define, Dispatch, Evaluate, Expr, Include, Node } from '../../../ir/nodes.js';
import { accessesOf } from '../../../ir/analysis/accesses.js';
import { childrenOf, proceduresOf } from '../../../ir/walk.js';
import { bee } from '../../bee.generated.js';
import type { LoweredFile } from '../lower/lower.js';
import { PLATFORM } from '../lower/platform.js';
import { hasHoles, parseReference } from '../syntax/skeleton.js';
import { skeletonOf } from '../syntax/trees.js';

/** Text that is stored, or is read only at run time, is not compiled. These tell which variables it could name. */
const NAMED_IN_TEXT = {
  store: /\b(scheme|text)%/,
  session: /\bsession%|\bsys%(auth|token|[{\u0200-\uffff])/,
  sessionVariable: /\bsession%/,
  /** So a `database` command must keep its query. */
  lastSelect: /session%database/,
  /** A scheme variable of the site's own file. */
  ownScheme: /\bscheme%(?![^\s}:=|]{0,255}&)/,
  /** The conversions that a database object names. */
  recodes: /%(en|de)code\b/,
  /** The bare name, from which a class can be computed. */
  storeName: /^(scheme|text)$/,
  sessionName: /^session$/,
  /** Braces inside braces, through which a stored bar can name a conversion. */
  computedReference: /\{[^{}]*\{/,
  computedClass: /[}\u0200-\uffff]%/,
};

export type Trait = keyof typeof NAMED_IN_TEXT | 'storesBrace' | 'storesBar' | 'computedConversion' | 'savesScheme';

export interface Traits {
  readonly found: ReadonlySet<Trait>;
  readonly builtins: ReadonlySet<Builtin>;
  readonly includes: readonly Include[];
  readonly definitions: readonly Define[];
  /** Whatever calls a function by its name. */
  readonly calls: readonly (Dispatch | Evaluate)[];
}

export interface File extends LoweredFile {
  readonly traits: Traits;
}

const COMMANDS = new Set([...[...PLATFORM.values()].map(({ builtin }) => builtin), bee.hasAccess]);

export function withTraits(file: LoweredFile): File {
  const [found, builtins] = [new Set<Trait>(), new Set<Builtin>()];
  const [includes, definitions, calls] = [new Array<Include>(), new Array<Define>(), new Array<Dispatch | Evaluate>()];

  function noteNames(text: string): void {
    if (!/[%{]|^(scheme|text|session)$/.test(text)) return;
    for (const [trait, sign] of Object.entries(NAMED_IN_TEXT)) if (sign.test(text)) found.add(trait as Trait);
  }

  function noteStored(text: string): void {
    if (text.includes('{')) found.add('storesBrace');
    if (text.includes('|')) found.add('storesBar');
  }

  function noteEvaluate(node: Evaluate): void {
    const text = skeletonOf(node.parts);
    noteNames(text);
    if (node.calls) calls.push(node);
    if (node.syntax === 'expression') noteStored(text.replaceAll('||', ''));
    if (node.syntax === 'name') noteStored(text);
    if (node.syntax !== 'reference' && node.syntax !== 'naked') return;
    const reference = parseReference(text);
    found.add('computedReference');
    noteStored(reference?.conversion?.argument ?? '');
    // A bar that the parser could not place may name any conversion.
    if (reference ? hasHoles(reference.conversion?.name) : text.includes('|')) found.add('computedConversion');
  }

  function noteCall({ callee, args }: Call): void {
    builtins.add(callee);
    if (callee === bee.scheme && !/^reload$/i.test(literalText(args.at(-1) as Expr) ?? '')) found.add('savesScheme');
  }

  /** `isStored` is false for text that is only printed, compared, or given to a command. */
  function visit(node: Node, isStored: boolean): void {
    if (node.kind === 'Literal' && typeof node.value === 'string') {
      noteNames(node.value);
      if (isStored) noteStored(node.value);
    }
    if (node.kind === 'Call') noteCall(node);
    else if (node.kind === 'Evaluate') noteEvaluate(node);
    else
      for (const { place } of accessesOf(node))
        if (place?.kind === 'Variable' && place.group !== '') noteNames(`${place.group}%${place.name}`);
    if (node.kind === 'Include') includes.push(node);
    if (node.kind === 'Define') definitions.push(node);
    if (node.kind === 'Dispatch') calls.push(node);
    if (node.kind === 'Dispatch' && node.form !== 'command' && node.form !== 'tag' && node.name.kind !== 'Literal')
      found.add('computedConversion');
    if (node.kind === 'Write' && node.value.kind === 'Literal') return;
    const passes =
      node.kind === 'Write' || node.kind === 'Include' || (node.kind === 'Call' && COMMANDS.has(node.callee));
    for (const child of childrenOf(node)) visit(child, node.kind === 'Concat' ? isStored : !passes);
  }

  for (const { body } of proceduresOf(file.salvaged ?? file.module)) for (const node of body) visit(node, false);
  return { ...file, traits: { found, builtins, includes, definitions, calls } };
}
