// Liquid's source text, in the syntax of LiquidJS. It adds no white space outside its tags.
import { type Include, type Piece, type Pieces, type Term, type Value, joined } from './tree.js';

/** Half of a surrogate pair, which no file of UTF-8 can hold. */
const LONE_SURROGATES = /(\p{Surrogate}+)/u;

export function printLiquid(pieces: Pieces): string {
  return joined(pieces).map(printPiece).join('');
}

function printPiece(piece: Piece): string {
  switch (piece.kind) {
    case 'text':
      return printText(piece.text);
    case 'tag':
      return `{% ${piece.text} %}`;
    case 'note':
      return `{% # ${piece.text
        .replace(/\p{Surrogate}/gu, '?')
        .replace(/\s+/g, ' ')
        .replaceAll('%}', '% }')} %}`;
    case 'output':
      return `{{ ${printValue(piece.value)} }}`;
    case 'assign':
      return `{% assign ${piece.name} = ${printValue(piece.value)} %}`;
    case 'capture':
      return `{% capture ${piece.name} %}${printLiquid(piece.body)}{% endcapture %}`;
    case 'include':
      return printInclude(piece);
    case 'if': {
      const branches = piece.branches.map(
        ({ test, body }, index) => `{% ${index === 0 ? 'if' : 'elsif'} ${printValue(test)} %}${printLiquid(body)}`,
      );
      const otherwise = printLiquid(piece.otherwise);
      return `${branches.join('')}${otherwise && `{% else %}${otherwise}`}{% endif %}`;
    }
  }
}

function printText(text: string): string {
  const asOutput = (run: string): string => `{{ ${quoted(run)} }}`;
  // A brace at the end would join the tag that follows.
  const escaped = (run: string): string =>
    run.replace(/\{[{%](?:.*[}%]\})?|\{$/g, (marks) =>
      marks === '{' || marks.includes('endraw') ? asOutput(marks) : `{% raw %}${marks}{% endraw %}`,
    );
  return text
    .split(LONE_SURROGATES)
    .map((run, index) => (index % 2 === 0 ? escaped(run) : asOutput(run)))
    .join('');
}

function printInclude({ path, parameters }: Include): string {
  const [first] = path;
  const file =
    first?.kind === 'output' && path.length === 1
      ? printValue(first.value)
      : quoted(path.map((piece) => (piece.kind === 'text' ? piece.text : printPiece(piece))).join(''));
  return `{% include ${[file, ...parameters.map(([name, value]) => `${name}: ${printTerm(value)}`)].join(', ')} %}`;
}

function printValue({ term, filters }: Value): string {
  const printed = filters.map(({ name, args }) =>
    args.length > 0 ? `${name}: ${args.map(printTerm).join(', ')}` : name,
  );
  return [printTerm(term), ...printed].join(' | ');
}

function printTerm(term: Term): string {
  if (term.kind === 'name') return term.index === undefined ? term.name : `${term.name}[${term.index}]`;
  if (term.kind === 'constant')
    return typeof term.value === 'string' ? quoted(term.value) : String(term.value ?? 'nil');
  const operands = term.operands.map(printTerm);
  return term.operator === 'not' ? `not ${operands.join('')}` : operands.join(` ${term.operator} `);
}

/** A tag ends at the first `%}`, even inside a string. */
function quoted(text: string): string {
  const json = JSON.stringify(text).replaceAll('%}', '%\\}');
  return text.includes('"') && !text.includes("'")
    ? `'${json.slice(1, -1).replace(/\\(.)/g, (all, each) => (each === '"' ? '"' : all))}'`
    : json;
}
