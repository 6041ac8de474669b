import { Builder } from '../../../ir/builder.js';
import type { Block, Constant, Declare, Expr, Procedure } from '../../../ir/nodes.js';
import type { Source, Span } from '../../../ir/source.js';
import { type Type, named, objectOf } from '../../../ir/types.js';
import { findAll, replaceExpressions } from '../../../ir/walk.js';
import type { Fallback } from '../../frontend.js';
import { annotationOf } from '../lower/annotations.js';
import type { LoweredProgram } from '../lower/lower.js';
import { OWN_PROCEDURE } from './forms/markers.js';
import { builtinConstant } from './library.js';
import { type File, type Site, VARIABLES, isCommented, pathOf, qualified, unqualified } from './site.js';

export type Parts = NonNullable<LoweredProgram['parts']>;

export interface Gathered {
  readonly site: Site;
  readonly files: readonly File[];
  readonly fallbacks: readonly Fallback[];
}

/** What one program has in one of its files. */
type Piece = Site & { readonly source: Source };

const [START, STATE] = ['$start', '$Variables'];

/** Joins programs into one site. A module that does not mean the same in all of its programs is copied into each. */
export function gather(programs: readonly Parts[]): Gathered {
  const copied = findDiffering(programs);
  const pieces = new Map(programs.flatMap((parts) => piecesOf(parts, copied)).map((each) => [each.source.path, each]));
  const starts = new Map(programs.map((parts) => [parts.context.program.home.path, startOf(parts)]));
  const applications = new Map(
    programs.map((parts) => [parts.context.program.home.path, applicationOf(parts, copied)]),
  );
  const all = [...pieces.values()];
  return {
    site: {
      procedures: all.flatMap(({ procedures }) => procedures),
      constants: all.flatMap(({ constants }) => constants),
      types: all.flatMap(({ types }) => types),
    },
    files: all.map(({ source }) => ({
      source,
      start: starts.get(source.path),
      application: applications.get(source.path),
    })),
    fallbacks: Array.from(copied.values(), (source) => ({
      span: source.span(0, 0),
      construct: 'a module that means something else in each program, so that each has a copy of it',
      remedy: 'Move the names that it takes from its programs into a module, and give them all one "Option Base".',
    })),
  };
}

function startOf({ start, context: { program } }: Parts): string | undefined {
  return start && qualified(program.home.path, program.initialisers.length > 0 ? START : start.name);
}

function applicationOf(parts: Parts, copied: ReadonlyMap<string, Source>): File['application'] {
  const forms = Array.from(parts.context.program.application.forms.values(), ({ name }) => name);
  if (forms.length === 0 || !parts.start) return undefined;
  const names = piecesOf(parts, copied).flatMap(({ procedures }) => procedures.map(({ name }) => name));
  return {
    forms: names.filter((name) => forms.includes(unqualified(name))),
    variables: names.filter((name) => unqualified(name) === VARIABLES),
  };
}

function findDiffering(programs: readonly Parts[]): Map<string, Source> {
  const versions = new Map<string, Piece[]>();
  for (const piece of programs.flatMap((parts) => (parts.files.length > 1 ? piecesOf(parts, new Map()) : [])))
    if (!versions.get(piece.source.path)?.push(piece)) versions.set(piece.source.path, [piece]);
  const shared = [...versions.values()].filter(({ length }) => length > 1);
  const texts = new Map(shared.map((pieces) => [(pieces[0] as Piece).source, new Set(pieces.map(fingerprint))]));
  const differing = new Map([...texts].filter(([, { size }]) => size > 1).map(([source]) => [source.path, source]));
  // A map's iterator also visits what is added on the way.
  for (const path of differing.keys()) {
    const mention = JSON.stringify(qualified(path, '')).slice(0, -1);
    for (const [source, [text]] of texts) if (text?.includes(mention)) differing.set(source.path, source);
  }
  return differing;
}

function fingerprint({ procedures, constants, types }: Piece): string {
  const ordered = (items: readonly { name: string }[]): unknown => items.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  return JSON.stringify([procedures, constants, types].map(ordered), (key, value: unknown) => {
    if (key === 'span') return undefined;
    return key === 'callee' ? (value as { name: string }).name : typeof value === 'bigint' ? `${value}n` : value;
  });
}

function piecesOf({ files, procedures, start, context }: Parts, copied: ReadonlyMap<string, Source>): Piece[] {
  const { home, globals, constants, records, makers, initialisers, known } = context.program;
  const paths = new Set(files.map(({ path }) => path).filter((path) => !copied.has(path)));
  const homeOf = (span: Span | undefined): string => (span && paths.has(span.source.path) ? span.source : home).path;
  const own = [...procedures, ...[...makers.values()].filter(({ returns }) => returns)];
  const spans = new Map(own.map(({ name, span }) => [name, span]));
  const procedureName = (name: string): string => qualified(homeOf(spans.get(name)), name);
  const globalName = (name: string): string => qualified(homeOf(globals.get(name)?.start.span), name);

  function inType(type: Type): Type {
    if (typeof type === 'string') return type;
    if (type.kind === 'object')
      return { ...type, fields: type.fields.map((each) => ({ ...each, type: inType(each.type) })) };
    if (type.kind !== 'named') return type;
    const from = type.from ?? homeOf(records.find(({ name }) => name === type.name)?.span);
    return type.from && !type.args?.length ? type : { ...type, from, args: type.args?.map(inType) };
  }

  function inBlock(block: Block, locals: ReadonlySet<string> = new Set()): Block {
    return replaceExpressions(block, (node): Expr => {
      const at = new Builder(node.span);
      if (node.kind === 'Invoke') return { ...node, name: procedureName(node.name) };
      if (node.kind === 'Member' && node.object.kind === 'Globals') return { ...node, name: globalName(node.name) };
      if (node.kind === 'Store' && node.target.kind === 'Member' && node.target.object.kind === 'Globals')
        return { ...node, target: { ...node.target, name: globalName(node.target.name) } };
      if (node.kind === 'Call' && node.args[0]?.kind === 'Globals' && node.args[1]?.kind === 'Literal')
        return { ...node, args: [node.args[0], at.literal(globalName(String(node.args[1].value)))] };
      if (node.kind === 'Reference' && node.from === OWN_PROCEDURE) return at.reference(procedureName(node.name));
      if (node.kind === 'Reference') {
        const made = spans.has(node.name) ? undefined : findAll(makers.get(node.name)?.body ?? [], 'Return')[0]?.value;
        return { kind: 'Lambda', parameters: [], value: made ?? at.invoke(procedureName(node.name)), span: node.span };
      }
      const constant = node.kind === 'Local' && !locals.has(node.name) ? constants.get(node.name) : undefined;
      if (!constant) return node;
      const isBuiltIn = constant.name.startsWith('$');
      return isBuiltIn ? builtinConstant(constant, at) : at.local(qualified(homeOf(constant.span), constant.name));
    });
  }

  function inProcedure(procedure: Procedure, name = procedureName(procedure.name)): Procedure {
    const { parameters, returns, body } = procedure;
    const locals = new Set([...parameters, ...findAll(body, 'Declare')].map((each) => each.name));
    return {
      ...procedure,
      name,
      parameters: parameters.map((each) => ({ ...each, type: inType(each.type) })),
      returns: returns && inType(returns),
      body: inBlock(body, locals),
    };
  }

  /** Modules can import each other, so one that is being loaded cannot count on the constants of another. */
  function inConstant(constant: Declare): Declare {
    const [path, at] = [homeOf(constant.span), new Builder(constant.span)];
    const [{ value }] = inBlock([constant]) as [Declare];
    const isForeign = findAll([value], 'Local').some(({ name }) => pathOf(name) !== path);
    const name = qualified(path, constant.name);
    return { ...constant, name, value: isForeign ? at.literal(known.locals.get(constant.name) as Constant) : value };
  }

  /** They get an interface only where that gives their comments a place. */
  function variablesOf({ path }: Source): Pick<Site, 'procedures' | 'types'> {
    const variables = [...globals]
      .map(([name, { type, start: value }]) => ({
        name: globalName(name),
        type: inType(annotationOf(type)),
        value,
        span: value.span,
      }))
      .filter(({ name }) => pathOf(name) === path)
      .sort((a, b) => a.span.start - b.span.start);
    if (!variables[0]) return { procedures: [], types: [] };
    const at = new Builder(variables[0].span);
    const maker = at.procedure(VARIABLES, [at.return(at.fields(variables.map(({ name, value }) => [name, value])))]);
    const returns = variables.some(({ span }) => isCommented(span)) ? named(STATE, path) : undefined;
    const fields = variables.map(({ name, type, span }) => ({ name, type, span }));
    return {
      procedures: [{ ...inProcedure(maker, qualified(path, VARIABLES)), returns }],
      types: returns ? [{ name: qualified(path, STATE), type: objectOf(fields) }] : [],
    };
  }

  const at = new Builder(start?.span ?? home.span(0, 0));
  const opening = [...context.declarations, ...initialisers, ...(start ? [at.do(at.invoke(start.name))] : [])];
  const starters = initialisers.length > 0 ? [at.procedure(START, [...opening, at.return()])] : [];
  const all: Site = {
    procedures: [...own, ...starters].map((each) => inProcedure(each)),
    constants: [...constants.values()].filter(({ name }) => !name.startsWith('$')).map(inConstant),
    types: records.map((each) => ({ ...each, name: qualified(homeOf(each.span), each.name), type: inType(each.type) })),
  };
  return files
    .filter((source) => source.path === home.path || !copied.has(source.path))
    .map((source) => {
      const variables = variablesOf(source);
      const isHere = ({ name }: { name: string }): boolean => pathOf(name) === source.path;
      return {
        source,
        procedures: [...variables.procedures, ...all.procedures.filter(isHere)],
        constants: all.constants.filter(isHere),
        types: [...all.types.filter(isHere), ...variables.types],
      };
    });
}
