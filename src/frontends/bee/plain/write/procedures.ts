import { Builder, namedArguments } from '../../../../ir/builder.js';
import { PAGE } from '../../../../ir/locals.js';
import type { Block, Parameter, Procedure, Stmt } from '../../../../ir/nodes.js';
import { declareTakenApart } from '../../../../ir/passes/readable/declare-taken-apart.js';
import { joinMarkup } from '../../../../ir/passes/readable/join-markup.js';
import { narrowLocals } from '../../../../ir/passes/readable/narrow-locals.js';
import type { Unit } from '../../../../ir/program.js';
import { named } from '../../../../ir/types.js';
import { findAll, mapBlock } from '../../../../ir/walk.js';
import type { Slot } from '../model/slots.js';
import type { Table } from '../model/variables.js';
import { startOf, typeOf } from './coercions.js';
import { withCounters } from './loops.js';
import { Names, classNameOf } from './names.js';
import { type Named, signatureOf } from './signatures.js';
import { converted } from './slots.js';
import { statementOf } from './statements.js';
import { valueOf } from './values.js';
import { ENTRY, type Writer, onPage } from './writer.js';

export type Setting = Pick<Writer, 'model' | 'decode' | 'storedKindOf' | 'sharesStore'>;

/** A file or a function as plain code, with all its locals at its start. A file that can be requested can do without its inputs. */
export function procedureOf(unit: Unit, setting: Setting): Procedure {
  const at = new Builder(unit.procedure.span);
  const signature = signatureOf(unit, setting.model);
  const names = new Names<Slot | Table | object>(
    [PAGE, 'value', 'grouped'].filter((name) => name !== 'value' || usesRecoder(unit)),
  );
  const given = new Set(
    [...signature.parameters, ...signature.inputs].map(({ name, slot }) => (names.of(slot, name), slot)),
  );
  const [declared, tables, bound] = [new Set<Slot>(), new Set<Table>(), new Map<Slot, { isUsed: boolean }>()];
  const writer: Writer = {
    ...setting,
    unit,
    temporaries: new Map(),
    value: (node) => valueOf(node, writer),
    block: (block) => withCounters(mapBlock(block, (node) => statementOf(node, writer))),
    localOf(slot) {
      const binding = bound.get(slot);
      if (binding) return names.ofLoop(Object.assign(binding, { isUsed: true }), slot.words);
      if (!given.has(slot)) declared.add(slot);
      return names.of(slot, slot.words);
    },
    tableOf: (table) => (tables.add(table), names.of(table, table.name)),
    inLoop(slots, write) {
      const outer = new Map(bound);
      const bindings = slots.map((slot) => slot && { slot, isUsed: false });
      for (const binding of bindings) if (binding) bound.set(binding.slot, binding);
      const body = write();
      const own = bindings.map((binding) => (binding?.isUsed ? names.of(binding, binding.slot.words) : undefined));
      for (const binding of bindings) if (binding?.isUsed) names.endLoop(binding, binding.slot.words);
      bound.clear();
      for (const [slot, binding] of outer) bound.set(slot, binding);
      return { body, names: own };
    },
  };
  const body = writer.block(unit.procedure.body);
  const fieldOf = ({ name, slot }: Named, value: Parameter['default']): Parameter & { key: string } => ({
    name: names.of(slot, name),
    key: name,
    type: slot.isOptional ? 'string' : typeOf(slot, classNameOf),
    default: value?.kind === 'Literal' && value.value === undefined ? undefined : value,
    isOptional: value !== undefined,
  });
  const parameters = signature.parameters.map((each) =>
    fieldOf(
      each,
      each.default
        ? converted(each.slot, writer.value(each.default), writer)
        : each.isOptional
          ? startOf(at, each.slot)
          : undefined,
    ),
  );
  const inputs = signature.inputs.map((each) =>
    fieldOf(each, setting.model.isRoot(unit) || each.slot.isOptional ? startOf(at, each.slot) : undefined),
  );
  const fields = [...(signature.isPositional ? [] : parameters), ...inputs];
  const start: Block = [
    ...Array.from(tables, (table) => ({
      ...at.declare(writer.tableOf(table), onPage(at, table.owner ? 'ownTable' : 'table', [table.name], [])),
      isConstant: true,
    })),
    ...Array.from(declared, (slot): Stmt => ({
      ...at.declare(writer.localOf(slot), startOf(at, slot)),
      type: slot.isOptional || slot.objectClass ? typeOf(slot, classNameOf) : undefined,
    })),
  ];
  const returned = [...signature.results, ...signature.outputs];
  const last = body.at(-1);
  return {
    ...unit.procedure,
    name:
      signature.role === 'file'
        ? unit.procedure.name
        : signature.role === 'constructor'
          ? 'constructor'
          : signature.name,
    parameters: [
      ...(signature.takesPage ? [{ name: PAGE, type: named('BeePage', ENTRY) }] : []),
      ...(signature.isPositional
        ? parameters.map((each) => ({ ...each, isOptional: each.isOptional && !each.default }))
        : []),
      ...(fields[0] ? [namedArguments(fields)] : []),
    ],
    body: [...start, ...(last?.kind === 'Return' && !last.value ? body.slice(0, -1) : body)],
    returns: returned[0] && (signature.returnsObject ? undefined : typeOf(returned[0].slot, classNameOf)),
    isAsync: signature.waits,
  };
}

/** Moves the locals to where they are needed, and joins the markup. */
export function readable(procedure: Procedure, temporaries: ReadonlySet<string>): Procedure {
  const narrowed = narrowLocals({ ...procedure, body: joinMarkup(procedure.body) }, { temporaries });
  return { ...narrowed, body: joinMarkup(declareTakenApart(narrowed.body)) };
}

function usesRecoder({ procedure }: Unit): boolean {
  return findAll(procedure.body, 'Lambda').length > 0;
}
