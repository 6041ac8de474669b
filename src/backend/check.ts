import { parse } from 'acorn';
import { full } from 'acorn-walk';
import { type Code, textOf } from './code.js';

const EVALUATORS = ['eval', 'Function'];
const MAX_PIECE = 1024 * 1024;

/** Throws unless the code is a valid ES module that runs no text as code. A failure is a fault of the compiler. */
export function checkEmitted(code: Code, name: string): void {
  try {
    full(parse(textOf(code, abridge), { ecmaVersion: 2023, sourceType: 'module' }), (node) => {
      if (node.type === 'ImportExpression') throw new Error('it uses import()');
      if (node.type === 'Identifier' && EVALUATORS.includes(node.name)) throw new Error(`it uses ${node.name}`);
    });
  } catch (cause) {
    throw new Error(`The code for ${name} is not acceptable: ${(cause as Error).message}.`, { cause });
  }
}

/**
 * Only a template's text makes so long a piece, and acorn needs a hundred bytes for each of its lines and escapes.
 * No escape spans a blank, so what lies between two can go.
 */
function abridge(piece: string): string {
  if (piece.length <= MAX_PIECE) return piece;
  const [head, tail] = [piece.slice(0, MAX_PIECE / 2), piece.slice(-MAX_PIECE / 2)];
  const [end, start] = [Math.max(head.lastIndexOf(' '), head.lastIndexOf('\n')), tail.search(/[ \n]/)];
  return end < 0 || start < 0 ? piece : head.slice(0, end + 1) + tail.slice(start);
}
