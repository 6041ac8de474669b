import { parse } from 'acorn';
import { full } from 'acorn-walk';

const EVALUATORS = ['eval', 'Function'];

/** Throws unless the code is a valid ES module that runs no text as code. A failure is a fault of the compiler. */
export function checkEmitted(code: string, name: string): void {
  try {
    full(parse(code, { ecmaVersion: 2023, sourceType: 'module' }), (node) => {
      if (node.type === 'ImportExpression') throw new Error('it uses import()');
      if (node.type === 'Identifier' && EVALUATORS.includes(node.name)) throw new Error(`it uses ${node.name}`);
    });
  } catch (cause) {
    throw new Error(`The code for ${name} is not acceptable: ${(cause as Error).message}.`, { cause });
  }
}
