import type { Builder } from '../../../ir/builder.js';
import type { Block } from '../../../ir/nodes.js';
import { untilNul } from '../../../text/bytes.js';
import { resolveUrl } from '../../../runtime/nginx/resolve.js';
import { isServerVariable } from '../../../runtime/nginx/variables.js';
import { Fault } from '../../../runtime/core/problem.js';
import { badValue } from '../../../runtime/ssi/problems.js';
import { nginx } from '../../nginx.generated.js';
import { byName } from '../by-name.js';
import { ssi } from '../../ssi.generated.js';
import type { Directive } from '../ast.js';
import { type Context, problemOnly } from '../context.js';
import { unknownAttribute, unknownDirective, wrongAttributes } from '../diagnostics.js';
import { read, substitute } from './values.js';

export type Attributes = Readonly<Partial<Record<string, string>>>;

/** The local that holds the file's present encoding. */
export const ENCODING = 'encoding';

const SIGNATURES: ReadonlyMap<string, { readonly needs: readonly string[]; readonly allows: readonly string[] }> =
  new Map([
    ['block', { needs: ['name'], allows: [] }],
    ['config', { needs: [], allows: ['errmsg', 'timefmt'] }],
    ['echo', { needs: ['var'], allows: ['default', 'encoding'] }],
    ['elif', { needs: ['expr'], allows: [] }],
    ['else', { needs: [], allows: [] }],
    ['endblock', { needs: [], allows: [] }],
    ['endif', { needs: [], allows: [] }],
    ['if', { needs: ['expr'], allows: [] }],
    ['include', { needs: [], allows: ['file', 'virtual', 'set', 'stub', 'wait'] }],
    ['set', { needs: ['var', 'value'], allows: [] }],
  ]);

export function isKnown({ name }: Directive): boolean {
  return SIGNATURES.has(name);
}

/** Throws a `Fault` if the directive or one of its attributes is unknown, or one is missing or repeated. */
export function attributesOf({ name, attributes }: Directive): Attributes {
  const signature = SIGNATURES.get(name);
  if (!signature) throw new Fault(unknownDirective(name, SIGNATURES.keys()));
  const known = [...signature.needs, ...signature.allows];
  const values: Partial<Record<string, string>> = {};
  for (const attribute of attributes) {
    if (!known.includes(attribute.name)) throw new Fault(unknownAttribute(name, attribute.name, known));
    if (attribute.name in values) throw new Fault(wrongAttributes(name, `has "${attribute.name}" twice`));
    values[attribute.name] = attribute.value;
  }
  const missing = signature.needs.find((needed) => !(needed in values));
  if (missing) throw new Fault(wrongAttributes(name, `needs "${missing}"`));
  return values;
}

/** `include`, `echo`, `set` or `config`. Throws a `Fault` for a bad one. */
export function lowerDirective(at: Builder, name: string, attributes: Attributes, context: Context): Block {
  if (name === 'include') return lowerInclude(at, attributes, context);
  if (name === 'echo') return lowerEcho(at, attributes, context);
  const { var: variable = '', value = '', errmsg, timefmt } = attributes;
  if (name === 'set') {
    return [
      isServerVariable(variable)
        ? at.do(byName(at, nginx.setVariable, variable, substitute(at, value, context)))
        : at.set(variable, substitute(at, value, context)),
    ];
  }
  return [
    ...(errmsg === undefined ? [] : [at.run(ssi.setErrorText, errmsg)]),
    ...(timefmt === undefined ? [] : [at.run(nginx.setTimeFormat, untilNul(timefmt))]),
  ];
}

function lowerEcho(
  at: Builder,
  { var: name = '', default: fallback = '(none)', encoding = '' }: Attributes,
  context: Context,
): Block {
  const isValid = ['none', 'url', 'entity'].includes(encoding);
  if (encoding !== '' && !isValid)
    context.note(at, { ...badValue('encoding', encoding, 'none, url or entity'), severity: 'warning' });
  const text = /^date_(local|gmt)$/i.test(name)
    ? byName(at, nginx.dateVariable, name)
    : at.binary(read(at, name), '??', fallback);
  // The encoding stays in force for the rest of the file, unless there was nothing to print.
  const keep = isValid ? [at.if(at.binary(text, '!==', ''), [at.store(ENCODING, encoding)])] : [];
  return context.guard(at, [at.write(at.call(nginx.encode, text, isValid ? encoding : at.local(ENCODING))), ...keep]);
}

function lowerInclude(at: Builder, { file, virtual, set, stub, wait }: Attributes, context: Context): Block {
  const url = file ?? virtual;
  if (url === undefined || (file !== undefined && virtual !== undefined))
    throw new Fault(wrongAttributes('include', 'takes one of "file" and "virtual"'));
  if (set !== undefined && stub !== undefined)
    throw new Fault(wrongAttributes('include', 'cannot have both "set" and "stub"'));
  if (wait !== undefined && file !== undefined)
    throw new Fault(wrongAttributes('include', 'cannot have "wait" with "file"'));
  if (wait !== undefined && !/^(yes|no)$/i.test(wait)) throw new Fault(badValue('wait', wait, '"yes" or "no"'));
  const [path, onFailure] = [substitute(at, url, context), context.printError(at)];
  const name = set ?? stub;
  if (name === undefined) {
    const rule = context.includeRule(nginx.includeUrl, resolveUrl, (outcome) => {
      const problem = problemOnly(outcome);
      return problem?.code === 'ssi-missing-file'
        ? { ...problem, hint: `${problem.hint} nginx put its own error page here; ssic prints the error text.` }
        : problem;
    });
    return [at.include(rule, path, onFailure)];
  }
  // Both attributes exist to cope with a missing file, and both change what running the file means.
  const rule = context.includeRule(set === undefined ? nginx.includeOrStub : nginx.includeInto, resolveUrl, (outcome) =>
    'code' in outcome && outcome.code !== 'ssi-missing-file' ? outcome : undefined,
  );
  return [at.include({ ...rule, enter: undefined }, path, onFailure, name)];
}
