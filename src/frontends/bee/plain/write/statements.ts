import { Builder } from '../../../../ir/builder.js';
import type { Block, ClearVariable, Expr, Stmt } from '../../../../ir/nodes.js';
import { mapParts } from '../../../../ir/walk.js';
import { commandCall, includeCall } from './calls.js';
import { asText } from './coercions.js';
import { clearSetting } from './database.js';
import { eachOf, endsEvidently } from './loops.js';
import { clearOwn } from './places.js';
import { signatureOf } from './signatures.js';
import { clearSystem } from './system.js';
import { store } from './values.js';
import { type Writer, onPage } from './writer.js';

export function statementOf(node: Stmt, writer: Writer): Stmt | Block {
  const at = new Builder(node.span);
  switch (node.kind) {
    case 'Define':
    case 'Alias':
      return [];
    case 'Write':
      return at.write(asText(writer.value(node.value)).expr);
    case 'SetVariable':
      return at.do(store(node, writer).expr);
    case 'ClearVariable':
      return clearing(node, writer).map((expr) => at.do(expr));
    case 'Include':
      return includeCall(node, writer);
    case 'Do':
      return node.value.kind === 'Dispatch' ? commandCall(node.value, writer) : at.do(writer.value(node.value).expr);
    case 'Declare': {
      const value = writer.value(node.value);
      writer.temporaries.set(node.name, value);
      return { ...node, value: value.expr };
    }
    case 'Return':
      return at.return(returnedValue(at, writer));
    case 'Each':
      return eachOf(node, writer);
    case 'Switch': {
      const cases = node.cases.map(({ value, body }) => ({
        value: writer.decode(String(value)),
        body: writer.block(body),
      }));
      return {
        ...node,
        subject: asText(writer.value(node.subject)).expr,
        cases,
        otherwise: node.otherwise && writer.block(node.otherwise),
      };
    }
    default: {
      const written = mapParts(node, writer.block, (expr) => writer.value(expr).expr);
      if (written.kind !== 'Loop' || node.kind !== 'Loop' || endsEvidently(node)) return written;
      return { ...written, body: [at.do(onPage(at, 'checkLimits', [], ['acts', 'throws'])), ...written.body] };
    }
  }
}

function returnedValue(at: Builder, { unit, model, localOf }: Writer): Expr | undefined {
  const { results, outputs, returnsObject } = signatureOf(unit, model);
  const fields = [...results, ...outputs].map(({ name, slot }) => [name, at.local(localOf(slot))] as const);
  return fields[0] && (returnsObject ? at.fields(fields) : fields[0][1]);
}

function clearing({ variable }: ClearVariable, writer: Writer): Expr[] {
  const meaning = writer.model.variables.meaningOf(variable, writer.unit);
  if (meaning.is === 'system') return [clearSystem(meaning, variable, writer)];
  return meaning.is === 'setting' ? [clearSetting(meaning, variable, writer)] : clearOwn(meaning, variable, writer);
}
