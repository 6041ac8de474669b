import type { AnyNode, FunctionDeclaration, Program } from 'acorn';
import { ancestor, simple } from 'acorn-walk';
import type MagicString from 'magic-string';
import type { Annotation } from '../../../ir/annotation.js';
import type { ValueType } from '../../../ir/builtin.js';
import type { Module } from '../../../ir/nodes.js';
import { proceduresOf } from '../../../ir/walk.js';

const TYPES: Readonly<Record<ValueType, string | undefined>> = {
  text: 'string',
  number: 'number',
  boolean: 'boolean',
  nothing: 'void',
  other: undefined,
};

/** Gives a module's functions and globals their types. It returns what those need ahead of the code. */
export function annotate(
  module: Module,
  program: Program,
  code: MagicString,
  free: (wish: string) => string,
): { imports: string; declarations: string } {
  const procedures = proceduresOf(module);
  const functions = program.body
    .map((node) => (node.type === 'ExportDefaultDeclaration' ? node.declaration : node))
    .filter((node): node is FunctionDeclaration => node.type === 'FunctionDeclaration');
  const imports = new Map<string, Set<string>>();
  const aliases = new Map<string, string>();

  function spell(annotation: Annotation): string {
    if (typeof annotation === 'string') return annotation;
    if (annotation.kind === 'made') {
      const maker = functions[procedures.findIndex(({ name }) => name === annotation.procedure)];
      // The suffix keeps it apart from TypeScript's own types, and from the runtime's.
      const alias = free(`${annotation.name}Record`);
      aliases.set(alias, `type ${alias} = ReturnType<typeof ${maker?.id.name}>;\n`);
      return alias;
    }
    const { module: from, name, argument } = annotation;
    const local = free(name);
    imports.set(from, (imports.get(from) ?? new Set<string>()).add(local === name ? name : `${name} as ${local}`));
    return argument ? `${local}<${spell(argument)}>` : local;
  }

  for (const [index, { parameters, returns, annotation, isAsync, body }] of procedures.entries()) {
    const declaration = functions[index] as FunctionDeclaration;
    const [page, ...others] = declaration.params;
    if (page) code.appendLeft(page.end, ': PageContext');
    for (const [position, { start, end }] of others.entries()) {
      const { type = 'other', annotation: own } = parameters[position] ?? {};
      const spelt = own ? spell(own) : (TYPES[type] ?? typeFromUse(code.original.slice(start, end), declaration));
      code.appendLeft(end, `: ${spelt}`);
    }
    const last = body.at(-1);
    const isInferred = returns === 'nothing' && last?.kind === 'Return' && last.value !== undefined;
    const result = annotation ? spell(annotation) : isInferred ? undefined : TYPES[returns];
    if (result) code.appendLeft(declaration.body.start - 1, `: ${isAsync ? `Promise<${result}>` : result}`);
  }
  for (const declaration of functions) typeRoutines(declaration, code);
  assumeTested(program, code);
  return {
    imports: Array.from(
      imports,
      ([from, names]) => `import type { ${[...names].sort().join(', ')} } from '${from}';\n`,
    ).join(''),
    declarations: [...aliases.values()].join('') + typeGlobals(program, code, free),
  };
}

/** That of the first parameter to which it is passed. */
function typeFromUse(name: string, { body }: FunctionDeclaration): string {
  let type: string | undefined;
  simple(body, {
    CallExpression({ callee, arguments: args }) {
      const index = args.findIndex((arg) => arg.type === 'Identifier' && arg.name === name);
      if (index >= 0 && callee.type === 'Identifier') type ??= `Parameters<typeof ${callee.name}>[${index}]`;
    },
  });
  return type ?? 'unknown';
}

/** A routine tells its caller where to go on, if anywhere. One that never does would be `void`, which cannot be compared. */
function typeRoutines({ body }: FunctionDeclaration, code: MagicString): void {
  const text = code.original.slice(body.start, body.end);
  simple(body, {
    FunctionDeclaration({ id, async, body: own }) {
      if (text.includes(`${id?.name}() ===`))
        code.appendLeft(own.start - 1, async ? ': Promise<string | void>' : ': string | void');
    },
  });
}

/** After `get(a) === undefined ? ... :`, TypeScript does not know that a second `get(a)` gives text. */
function assumeTested(program: Program, code: MagicString): void {
  const textOf = ({ start, end }: AnyNode): string => code.original.slice(start, end);
  simple(program, {
    ConditionalExpression({ test, alternate }) {
      if (test.type !== 'BinaryExpression' || test.left.type !== 'CallExpression') return;
      if (test.operator !== '===' || textOf(test.right) !== 'undefined') return;
      simple(alternate, {
        CallExpression({ arguments: args }) {
          for (const arg of args) if (textOf(arg) === textOf(test.left)) code.appendLeft(arg.end, " ?? ''");
        },
      });
    },
  });
}

/** `page.globals` can be any module's. The start values move into a function, whose result is this module's type for it. */
function typeGlobals(program: Program, code: MagicString, free: (wish: string) => string): string {
  const [read, make] = [free('globals'), free('newGlobals')];
  let declarations = '';
  ancestor(program, {
    MemberExpression(node, _, ancestors) {
      if (code.original.slice(node.start, node.end) !== 'page.globals') return;
      const parent = ancestors.at(-2) as AnyNode;
      if (parent.type === 'AssignmentExpression' && parent.left === node) {
        const { start, end } = parent.right;
        if (end - start === '{}'.length) return;
        code
          .appendLeft(start, `${make}(page)`)
          .prependRight(start, `\nfunction ${make}(page: PageContext) {\n  return `);
        code.appendLeft(end, ';\n}\n').move(start, end, code.original.length);
      } else {
        code.update(node.start, node.end, `${read}(page)`);
        declarations = `const ${read} = (page: PageContext) => page.globals as ReturnType<typeof ${make}>;\n`;
      }
    },
  });
  return declarations;
}
