// A procedure takes the fields and tables that it uses from their forms once, at its start.
import { Builder, literalText } from '../../../../ir/builder.js';
import type { Block, Expr, Procedure } from '../../../../ir/nodes.js';
import { replaceExpressions } from '../../../../ir/walk.js';
import { APP, type Site } from '../site.js';
import { LOADED_FIELD, LOADED_TABLE } from './markers.js';

interface Group {
  readonly form: Expr;
  readonly kind: 'fields' | 'tables';
  /** Tells its locals from those of the others, and from the author's. */
  readonly prefix: string;
  readonly names: Set<string>;
}

export function reachFields(site: Site): Site {
  return { ...site, procedures: site.procedures.map((each) => ({ ...each, body: withFields(each) })) };
}

function withFields({ body, span }: Procedure): Block {
  const groups = new Map<string, Group>();
  const rest = replaceExpressions(body, (node) => {
    if (node.kind !== 'Call' || (node.callee !== LOADED_FIELD && node.callee !== LOADED_TABLE)) return node;
    const [form, part] = node.args;
    if (form?.kind !== 'Reference' || !part) return node;
    const [kind, name] = [node.callee === LOADED_FIELD ? 'fields' : 'tables', literalText(part) ?? ''] as const;
    const key = `${form.name} ${kind}`;
    const group = groups.get(key) ?? { form, kind, prefix: '%'.repeat(groups.size + 2), names: new Set() };
    groups.set(key, group);
    group.names.add(name);
    return new Builder(node.span).local(group.prefix + name);
  });
  // With a place of their own, these would draw the comment above the first statement.
  const at = new Builder(span.source.span(0, 0));
  const opening = Array.from(groups.values(), ({ form, kind, prefix, names }) => ({
    kind: 'Destructure' as const,
    how: 'const' as const,
    fields: Array.from(names, (key) => ({ name: prefix + key, key })),
    value: at.member(at.method(at.local(APP), 'form', [{ ...form, span: at.span }], []), kind),
    span: at.span,
  }));
  return [...opening, ...rest];
}
