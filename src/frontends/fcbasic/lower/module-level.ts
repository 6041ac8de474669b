import type { Span } from '../../../ir/source.js';
import type { Expression, Procedure, Statement } from '../syntax/ast.js';
import type { Context } from './context.js';
import { type Definition, defineConstant, defineVariable } from './declarations.js';
import { defineRecord } from './declared-types.js';
import { badOptionBase, outsideProcedure, secondOptionBase } from '../diagnostics.js';
import { connectionDeclarations, openConnections } from '../forms/definition.js';
import { isEventProcedure } from '../forms/files.js';
import { declareForms } from './forms.js';
import { isScript } from '../syntax/modules.js';
import type { Unit } from '../syntax/nesting.js';
import { defineProcedure } from './procedures.js';
import { type Callable, type Meaning, whereIs } from './symbols.js';

/** Declares what every module has outside its procedures, and then the procedures, which it gives with their headings. */
export function declareModules(units: readonly Unit[], context: Context): Map<Procedure, Callable> {
  const { program } = context;
  const parts = [{ statements: connectionDeclarations(program.application), procedures: [] }, ...units.map(partsOf)];
  const statements = parts.flatMap((part) => part.statements);
  const procedures = parts.flatMap((part) => part.procedures);
  const headings = new Map<Procedure, Callable>();
  const global = (define: () => Definition) => (): Meaning => {
    const { variable, effect } = define();
    program.initialisers.push(...effect);
    return variable;
  };
  const headingOf = (node: Procedure): Callable => {
    const heading = headings.get(node) ?? defineProcedure(node, context);
    headings.set(node, heading);
    return heading;
  };

  let firstBase: Span | undefined;
  // Whichever of two declarations comes later in its file is the one to report.
  for (const node of parts.flatMap((part) =>
    [...part.statements, ...part.procedures].sort((a, b) => a.span.start - b.span.start),
  )) {
    switch (node.kind) {
      case 'Option':
        if (node.base && firstBase) context.fail(node.span, secondOptionBase(whereIs(firstBase)));
        else if (node.base) [firstBase, program.base] = [node.span, baseOf(node.base, context)];
        break;
      case 'Dim':
        for (const each of node.variables)
          program.names.declare(
            each.name,
            global(() => defineVariable(each, context)),
          );
        break;
      case 'Const':
        for (const each of node.constants)
          program.names.declare(
            each.name,
            global(() => defineConstant(each, context)),
          );
        break;
      case 'Type':
        program.types.declare(node.name, () => defineRecord(node, context));
        break;
      case 'Sub':
      case 'Function':
        if (!isEventProcedure(node.name.text))
          program.names.declare(node.name, () => (node.isBad ? { kind: 'spoilt' } : headingOf(node)));
        break;
      default:
        if (node.kind !== 'Label') context.fail(node.span, outsideProcedure());
    }
  }
  if (program.application.forms.size === 0) declareForms([statements, procedures], program);
  program.initialisers.push(...openConnections(context));
  program.types.all();
  program.names.all();
  return new Map(procedures.map((node) => [node, headingOf(node)]));
}

/** A file with no procedures is the body of its own `Main`. */
function partsOf(unit: Unit): { statements: readonly Statement[]; procedures: readonly Procedure[] } {
  if (!isScript(unit)) return unit;
  const span = unit.source.span(0, 0);
  const body = unit.statements.filter(({ kind }) => kind !== 'Option');
  return {
    statements: unit.statements.filter(({ kind }) => kind === 'Option'),
    procedures: [{ kind: 'Sub', name: { text: 'Main', key: 'main', span }, parameters: [], body, span }],
  };
}

function baseOf(node: Expression, context: Context): number {
  if (node.kind === 'Number' && /^0*[01]$/.test(node.text)) return Number(node.text);
  context.fail(node.span, badOptionBase());
  return 0;
}
