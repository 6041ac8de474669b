import { createRequire } from 'node:module';
import type TypeScript from 'typescript';
import type { Module } from '../ir/nodes.js';
import { Scope } from './scope.js';
import { describeSurface } from './surface.js';

// `require` loads the compiler in half the time that `import` takes, and only when a build needs it.
const load = (): typeof TypeScript => createRequire(import.meta.url)('typescript') as typeof TypeScript;

/** The `.d.ts` of a template's module. */
export function declareModule(module: Module): string {
  const ts = load();
  const { factory } = ts;
  const scope = new Scope(module);
  const context = factory.createImportSpecifier(false, undefined, factory.createIdentifier('PageContext'));
  const clause = factory.createImportClause(
    ts.SyntaxKind.TypeKeyword,
    undefined,
    factory.createNamedImports([context]),
  );
  const nothing = factory.createKeywordTypeNode(ts.SyntaxKind.VoidKeyword);
  const statements = [
    factory.createImportDeclaration(undefined, clause, factory.createStringLiteral('ssic/runtime', true)),
    factory.createFunctionDeclaration(
      factory.createModifiersFromModifierFlags(ts.ModifierFlags.ExportDefault),
      undefined,
      scope.template(module.source.path),
      undefined,
      [
        factory.createParameterDeclaration(
          undefined,
          undefined,
          'page',
          undefined,
          factory.createTypeReferenceNode('PageContext'),
        ),
      ],
      module.main.isAsync ? factory.createTypeReferenceNode('Promise', [nothing]) : nothing,
      undefined,
    ),
  ];
  const file = factory.createSourceFile(
    statements,
    factory.createToken(ts.SyntaxKind.EndOfFileToken),
    ts.NodeFlags.None,
  );
  const template = ts.createPrinter({ newLine: ts.NewLineKind.LineFeed }).printFile(file);
  return module.surface ? template + declareSource(describeSurface(module.surface, scope)) : template;
}

/** The `.d.ts` of a TypeScript module that imports nothing. */
export function declareSource(source: string): string {
  const ts = load();
  const { outputText, diagnostics = [] } = ts.transpileDeclaration(source, {
    compilerOptions: { target: ts.ScriptTarget.ES2023, newLine: ts.NewLineKind.LineFeed },
    reportDiagnostics: true,
  });
  if (diagnostics[0]) throw new Error(ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n'));
  return outputText;
}
