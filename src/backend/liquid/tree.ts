// A Liquid template as plain data.

export type Scalar = string | number | boolean | undefined;

export type Atom =
  | { readonly kind: 'constant'; readonly value: Scalar }
  | { readonly kind: 'name'; readonly name: string; readonly index?: number };

export type Operator = '==' | '!=' | '<' | '<=' | '>' | '>=' | 'and' | 'or' | 'not';

/** Liquid has no brackets. So only `and` and `or` have operands that are not atoms, and the two are never mixed. */
export type Term =
  | Atom
  | { readonly kind: 'operation'; readonly operator: Operator; readonly operands: readonly Term[] };

export interface Filter {
  readonly name: string;
  readonly args: readonly Atom[];
}

export interface Value {
  readonly term: Term;
  readonly filters: readonly Filter[];
}

export interface Include {
  readonly kind: 'include';
  /** Text and plain variables, which make a path from the site's root. */
  readonly path: Pieces;
  readonly parameters: readonly (readonly [name: string, value: Atom])[];
  /** The files that it is known to reach. */
  readonly targets: readonly string[];
}

export type Piece =
  | { readonly kind: 'text'; readonly text: string }
  /** Any other tag, as it is written between its delimiters. */
  | { readonly kind: 'tag'; readonly text: string }
  | { readonly kind: 'note'; readonly text: string }
  | { readonly kind: 'output'; readonly value: Value }
  | { readonly kind: 'assign'; readonly name: string; readonly value: Value }
  | { readonly kind: 'capture'; readonly name: string; readonly body: Pieces }
  | {
      readonly kind: 'if';
      readonly branches: readonly { readonly test: Value; readonly body: Pieces }[];
      readonly otherwise: Pieces;
    }
  | Include;

export type Pieces = readonly Piece[];

export function constant(value: Scalar): Value {
  return { term: { kind: 'constant', value }, filters: [] };
}

export function variable(name: string, index?: number): Value {
  return { term: { kind: 'name', name, index }, filters: [] };
}

export function operated(operator: Operator, ...operands: readonly Term[]): Value {
  return { term: { kind: 'operation', operator, operands }, filters: [] };
}

export function filtered({ term, filters }: Value, name: string, ...args: readonly (Atom | string)[]): Value {
  const atoms = args.map((arg): Atom => (typeof arg === 'string' ? { kind: 'constant', value: arg } : arg));
  return { term, filters: [...filters, { name, args: atoms }] };
}

/** Nothing, unless the value is just an atom. */
export function atomOf({ term, filters }: Value): Atom | undefined {
  return filters.length === 0 && term.kind !== 'operation' ? term : undefined;
}

export function constantOf(value: Value): { readonly value: Scalar } | undefined {
  const atom = atomOf(value);
  return atom?.kind === 'constant' ? atom : undefined;
}

export function text(written: string): Piece {
  return { kind: 'text', text: written };
}

export function output(value: Value): Piece {
  const known = constantOf(value);
  return known ? text(String(known.value ?? '')) : { kind: 'output', value };
}

export function when(test: Value, body: Pieces, otherwise: Pieces = []): Piece {
  const [only] = otherwise;
  return only?.kind === 'if' && otherwise.length === 1
    ? { ...only, branches: [{ test, body }, ...only.branches] }
    : { kind: 'if', branches: [{ test, body }], otherwise };
}

/** With each run of text as one piece. */
export function joined(pieces: Pieces): Piece[] {
  const all: Piece[] = [];
  for (const piece of pieces) {
    const last = all.at(-1);
    if (piece.kind === 'text' && last?.kind === 'text') all[all.length - 1] = text(last.text + piece.text);
    else if (piece.kind !== 'text' || piece.text !== '') all.push(piece);
  }
  return all;
}

/** Replaces each piece, the inner ones first. */
export function mapPieces(pieces: Pieces, map: (piece: Piece) => Piece | Pieces): Piece[] {
  const inner = (piece: Piece): Piece => {
    if (piece.kind === 'capture') return { ...piece, body: mapPieces(piece.body, map) };
    if (piece.kind !== 'if') return piece;
    const branches = piece.branches.map(({ test, body }) => ({ test, body: mapPieces(body, map) }));
    return { ...piece, branches, otherwise: mapPieces(piece.otherwise, map) };
  };
  return joined(pieces.flatMap((piece) => map(inner(piece))));
}

export function allPieces(pieces: Pieces): Piece[] {
  return pieces.flatMap((piece) => [
    piece,
    ...(piece.kind === 'capture' ? allPieces(piece.body) : []),
    ...(piece.kind === 'if' ? allPieces([...piece.branches.flatMap(({ body }) => body), ...piece.otherwise]) : []),
  ]);
}

/** Replaces the values of one piece, and not those of the pieces inside it. */
export function mapValues(piece: Piece, map: (value: Value) => Value): Piece {
  switch (piece.kind) {
    case 'output':
    case 'assign':
      return { ...piece, value: map(piece.value) };
    case 'if':
      return { ...piece, branches: piece.branches.map(({ test, body }) => ({ test: map(test), body })) };
    case 'include':
      return {
        ...piece,
        path: piece.path.map((each) => mapValues(each, map)),
        parameters: piece.parameters.map(([name, term]) => [name, atomOf(map({ term, filters: [] })) ?? term]),
      };
    default:
      return piece;
  }
}

export function mapAtoms({ term, filters }: Value, map: (atom: Atom) => Atom): Value {
  const inTerm = (each: Term): Term =>
    each.kind === 'operation' ? { ...each, operands: each.operands.map(inTerm) } : map(each);
  return { term: inTerm(term), filters: filters.map(({ name, args }) => ({ name, args: args.map(map) })) };
}

export function valuesIn(piece: Piece): Value[] {
  const values: Value[] = [];
  mapValues(piece, (value) => (values.push(value), value));
  return values;
}

/** The variables that one piece reads. */
export function namesReadBy(piece: Piece): string[] {
  const names: string[] = [];
  for (const value of valuesIn(piece)) mapAtoms(value, (atom) => (atom.kind === 'name' && names.push(atom.name), atom));
  return names;
}

export function nameSetBy(piece: Piece): string | undefined {
  return piece.kind === 'assign' || piece.kind === 'capture' ? piece.name : undefined;
}

export function renamed(pieces: Pieces, names: ReadonlyMap<string, string>): Piece[] {
  const rename = <Named extends Piece | Atom>(each: Named): Named =>
    'name' in each ? { ...each, name: names.get(each.name) ?? each.name } : each;
  return mapPieces(pieces, (piece) => rename(mapValues(piece, (value) => mapAtoms(value, rename))));
}
