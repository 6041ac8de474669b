import { Builder, moduleOf } from '../../../ir/builder.js';
import { hasEffect } from '../../../ir/effects.js';
import type { Finding } from '../../../ir/finding.js';
import type { Module, Procedure } from '../../../ir/nodes.js';
import type { Source } from '../../../ir/source.js';
import { objectOf } from '../../../ir/types.js';
import { someNode } from '../../../ir/walk.js';
import { noMain } from '../../../runtime/fcbasic/problems.js';
import { fcbasic as f } from '../../fcbasic.generated.js';
import type { LowerOptions, Lowered } from '../../frontend.js';
import { Refusal } from '../../refusal.js';
import { GLOBALS, annotationOf } from './annotations.js';
import { Context, Program } from './context.js';
import { declareModules } from './module-level.js';
import { applicationOf } from '../forms/application.js';
import { formDefinitions } from '../forms/definition.js';
import { checkEvents } from '../forms/events.js';
import { isEventProcedure, isFormFile } from '../forms/files.js';
import { type Modules, checkLinked, isProgram, modulesAlone } from '../syntax/modules.js';
import { parseUnit } from '../syntax/nesting.js';
import { lowerProcedure } from './procedures.js';
import { lowerExpression } from './expression.js';
import { lowerBlock } from './statements.js';
import { surfaceOf } from './surface.js';
import type { Callable } from './symbols.js';

export interface BasicOptions {
  /** Absent for a file that is compiled on its own. */
  readonly modules?: Modules;
  readonly truth?: 'exact' | 'nonzero';
}

/** A program with its modules. If it has no error, it also comes in parts, from which the plain form is made. */
export interface LoweredProgram extends Lowered {
  readonly parts?: {
    readonly files: readonly Source[];
    readonly procedures: readonly Procedure[];
    readonly start: Callable | undefined;
    readonly context: Context;
  };
}

const [CREATE, INITIALISE, START] = ['$create', '$initialise', '$start'];
/** A library may lean on names, connections and uses of fields that only its program has. */
const OF_PROGRAMS = /^basic-(unknown-(name|type)|(bad|no)-description|event-never-fires)$/;

export function lower(source: Source, options: LowerOptions): Lowered {
  try {
    return lowerProgram(source, options, false);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const finding = error.findingIn(source);
    return { module: refusal(source, finding), findings: [finding] };
  }
}

/** It throws a `Refusal` for a program that is past a limit. */
export function lowerProgram(
  source: Source,
  { basic: { modules: given, truth } = {}, limits }: LowerOptions,
  isPlain: boolean,
): LoweredProgram {
  const parsed = parseUnit(source, limits);
  if (parsed.refusal) throw parsed.refusal;
  const modules = given ?? modulesAlone(source, limits);
  const entry = modules?.adopt(parsed) ?? parsed;
  // Its program compiles it, and reports what is wrong in it.
  if (isFormFile(entry) && !isProgram(entry))
    return { module: moduleOf(source, [new Builder(source.span(0, 0)).run(f.notAPage)]), findings: entry.findings };
  const linked = modules?.link(entry) ?? new Map([[entry, 0]]);
  checkLinked(linked, limits);
  const units = [...linked.keys()];
  const isLibrary = modules?.isLibrary(entry) ?? false;
  const program = new Program(source, {
    isLenient: truth === 'nonzero',
    limits,
    isPlain,
    descent: { lowerExpression, lowerBlock },
  });
  for (const { findings, spoilt } of units) {
    for (const finding of findings) program.findings.push(finding);
    for (const key of spoilt) program.spoilt.add(key);
  }
  if (modules) program.application = applicationOf(modules.applicationFiles(units), units);
  for (const finding of program.application.findings) program.findings.push(finding);
  const context = new Context(program);
  const declared = declareModules(units, context);
  const procedures = Array.from(declared, ([node, heading]) => lowerProcedure(node, heading, program));
  const headings = [...declared.values()].filter(({ name }) => !isEventProcedure(name));
  checkEvents(units, program);
  for (const finding of program.truth.findings()) program.findings.push(finding);

  const start = isLibrary ? undefined : findStart(headings, source);
  const error = program.findings
    .filter(({ severity }) => severity === 'error')
    .sort((a, b) => a.span.start - b.span.start)[0];
  const findings = isLibrary ? program.findings.filter(({ code }) => !OF_PROGRAMS.test(code)) : program.findings;
  if (error && !findings.some(({ severity }) => severity === 'error'))
    return { module: moduleOf(source, [new Builder(source.span(0, 0)).run(f.cannotStart)]), findings };
  if (error) return { module: refusal(source, error), findings };
  if (!start && !isLibrary) findings.push({ ...noMain('warning'), span: source.span(0, 0) });
  const parts = { files: units.map((unit) => unit.source), procedures, start, context };
  return { module: assemble(procedures, headings, start, context), findings, parts };
}

/** `Main`, or else the file's only Sub that takes no arguments. */
function findStart(procedures: readonly Callable[], home: Source): Callable | undefined {
  const main = procedures.find(({ name }) => name.toLowerCase() === 'main');
  const subs = procedures.filter(
    ({ returns, parameters, span }) => returns.kind === 'Nothing' && parameters.length === 0 && span.source === home,
  );
  return main ? (main.parameters.length === 0 ? main : undefined) : subs.length === 1 ? subs[0] : undefined;
}

function assemble(
  procedures: readonly Procedure[],
  headings: readonly Callable[],
  start: Callable | undefined,
  context: Context,
): Module {
  const { home, globals, initialisers, constants, makers, records } = context.program;
  const at = new Builder(start?.span ?? home.span(0, 0));
  const forms = formDefinitions(context.program.application);
  const blank = at.do(
    at.put(at.globals(), at.fields(Array.from(globals, ([name, { start: value }]) => [name, value]))),
  );
  // A form application makes its variables in each request, and gives them their start values only in the first.
  const creator = forms.length > 0 ? [at.procedure(CREATE, [blank])] : [];
  const initialise = at.procedure(INITIALISE, [
    ...context.declarations,
    forms.length > 0 ? at.do(at.invoke(CREATE)) : blank,
    ...initialisers,
  ]);
  const everything = [...procedures, initialise].flatMap(({ body }) => body);
  // What RunApp launches may wait.
  const waits =
    hasEffect(everything, 'async') || someNode(everything, (node) => node.kind === 'Call' && node.callee === f.runApp);
  const application = { create: at.reference(CREATE), start: at.reference(START), forms: at.list(forms) };
  const run = !start
    ? at.call(f.cannotStart)
    : forms.length > 0
      ? context.call(at.span, f.runApplication, at.fields(Object.entries(application)))
      : context.call(at.span, waits ? f.runWaitingProgram : f.runProgram, at.reference(START));
  const variables = Array.from(globals, ([name, { type }]) => ({ name, type: annotationOf(type) }));
  const surface = surfaceOf(headings, INITIALISE, context);
  const starter = start ? [at.procedure(START, [at.do(at.invoke(INITIALISE)), at.do(at.invoke(start.name))])] : [];
  return {
    ...moduleOf(home, [at.do(run)], [...procedures, ...makers.values(), ...creator, initialise, ...starter]),
    constants: [...constants.values()],
    types: [...records, ...(variables.length > 0 ? [{ name: GLOBALS.name, type: objectOf(variables) }] : [])],
    surface,
    keepsLocals: true,
  };
}

/** A program with an error does not start. */
function refusal(source: Source, { code, message, span }: Finding): Module {
  return moduleOf(source, [new Builder(source.span(0, 0)).run(f.refuse, code, message, new Builder(span).place())]);
}
