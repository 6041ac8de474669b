// BASIC in the plain form: a module for each file, over `ssic/basic`.
import { moduleOf } from '../../../ir/builder.js';
import type { Block, Call, Expr, Node, Procedure } from '../../../ir/nodes.js';
import { narrowLocals } from '../../../ir/passes/readable/narrow-locals.js';
import type { Program } from '../../../ir/program.js';
import type { Span } from '../../../ir/source.js';
import { findAll } from '../../../ir/walk.js';
import { type Codec, codecFor } from '../../../text/codec.js';
import type { Fallback, PlainForm, PlainOptions } from '../../frontend.js';
import { Refusal } from '../../refusal.js';
import { lowerProgram } from '../lower/lower.js';
import { ORDERS } from '../lower/markers.js';
import { lowerJumps } from '../passes/jumps/index.js';
import { findBooleans } from './booleans.js';
import { lowerTextComparisons } from './comparisons.js';
import { Disturbance } from './disturbance.js';
import { withForms } from './forms/describe.js';
import { reachFields } from './forms/fields.js';
import { type Parts, gather } from './gather.js';
import { SPELLINGS } from './library.js';
import { link } from './link.js';
import { guardLoops, inlineEnds, loopsOverLongs, rejoinFors } from './loops.js';
import { TEXT_MODULE, modulesOf } from './modules.js';
import { undoNarrowing } from './narrowing.js';
import { dropIdleChecks } from './overflow.js';
import { dropPrecautions, dropUnreadErr } from './precautions.js';
import { ENTRY, type Site, mapCode, reaching } from './site.js';
import {
  dropUnused,
  gatherHandlers,
  keepCommentedPlaces,
  keepParagraphs,
  placeRoutines,
  returnDirectly,
  useAttempts,
  useSwitches,
} from './statements.js';
import { translate } from './translate.js';
import { reachVariables, widenConstants } from './variables.js';

export function plainForm(program: Program, options: PlainOptions): PlainForm {
  const { programs, unfit } = choosePrograms(program, options);
  const { site: gathered, files, fallbacks } = gather(programs.map(withForms));
  const codec = codecOf(files.map(({ source }) => options.codecOf(source.path).charset));
  const wholes = new Set(gathered.procedures.flatMap(({ body }) => loopsOverLongs(body)));
  const passes: readonly ((site: Site) => Site)[] = [
    findBooleans,
    dropIdleChecks,
    (site) => lowerTextComparisons(site, codec),
    dropPrecautions,
    (site) => mapCode(site, rejoinFors),
    withoutJumps,
    dropUnreadErr,
    (site) => withPlainLoops(site, wholes),
    tidied,
    widenConstants,
    reachFields,
    reachVariables,
    (site) => translate(site, codec),
    (site) => link(site, codec.charset === 'utf-8' ? ENTRY : TEXT_MODULE),
    (site) => mapCode(site, undoNarrowing),
  ];
  const site = passes.reduce((before, pass) => pass(before), gathered);
  return { modules: modulesOf(site, files, codec.charset), fallbacks: [...unfit, ...fallbacks] };
}

/** Each program with no error, and then each module that none of those takes. */
function choosePrograms({ modules }: Program, options: PlainOptions): { programs: Parts[]; unfit: Fallback[] } {
  const [programs, unfit] = [[] as Parts[], [] as Fallback[]];
  const taken = new Set<string>();
  const lowered = Array.from(modules.values(), ({ source }) => {
    try {
      return lowerProgram(source, options, true).parts;
    } catch (error) {
      if (error instanceof Refusal) return undefined;
      throw error;
    }
  }).filter((parts) => parts !== undefined);
  const rank = ({ start, files }: Parts): number => (start ? Number.MAX_SAFE_INTEGER : files.length);
  for (const parts of lowered.sort((a, b) => rank(b) - rank(a))) {
    const { home, initialisers } = parts.context.program;
    if ((!parts.start && taken.has(home.path)) || parts.files.some(({ path }) => options.exact.has(path))) continue;
    const calls = findAll([...parts.procedures.flatMap(({ body }) => body), ...initialisers], 'Call');
    const unknown = calls.find(({ callee }) => !SPELLINGS[callee.name] && !Object.values(ORDERS).includes(callee));
    if (unknown) unfit.push(fallbackFor(unknown));
    else programs.push(parts);
    if (!unknown) for (const { path } of parts.files) taken.add(path);
  }
  return { programs, unfit };
}

function fallbackFor({ span }: Call): Fallback {
  return {
    span,
    construct: 'a form that has no description and is never shown',
    remedy: 'Describe the form in NAME.form.json, or move what does not use it into a module or a program of its own.',
  };
}

/** Modules hand each other text, so all have one character set: the commonest. */
function codecOf(charsets: readonly string[]): Codec {
  const count = (charset: string): number => charsets.filter((each) => each === charset).length;
  return codecFor({ charset: [...new Set(charsets)].sort((a, b) => count(b) - count(a))[0] });
}

function withoutJumps(site: Site): Site {
  const [first] = site.procedures;
  return first
    ? { ...site, procedures: lowerJumps(moduleOf(first.span.source, [], site.procedures)).procedures }
    : site;
}

function withPlainLoops(site: Site, wholes: ReadonlySet<Span>): Site {
  const disturbance = new Disturbance(site);
  return mapCode(site, (body) => {
    const scene = { disturbance, routines: body.filter(({ kind }) => kind === 'Routine') };
    return guardLoops(inlineEnds(body, wholes, scene), scene);
  });
}

function tidied(site: Site): Site {
  const isAsync = (node: Node): boolean => node.kind === 'Call' && node.callee.effects.includes('async');
  const waiting = reaching(site, isAsync);
  const waits = (node: Expr): boolean => (node.kind === 'Invoke' ? waiting.has(node.name) : isAsync(node));
  const steps = [gatherHandlers, returnDirectly, useSwitches, useAttempts, dropUnused, keepParagraphs, withTypes];
  const procedures = site.procedures.map((procedure): Procedure => {
    const body = steps.reduce((before, step) => step(before), procedure.body);
    const temporaries = new Set(findAll(body, 'Declare').flatMap(({ name }) => (/^\w/.test(name) ? [] : name)));
    const narrowed = narrowLocals({ ...procedure, body }, { temporaries });
    return placeRoutines({ ...narrowed, body: keepCommentedPlaces(narrowed.body, body) }, waits);
  });
  return { ...site, procedures };
}

/** A declaration may lose its starting value, which shows its type. */
function withTypes(body: Block): Block {
  return body.map((node) =>
    node.kind === 'Declare' && node.value.kind === 'Literal' && typeof node.value.value === 'bigint'
      ? { ...node, type: 'bigint' }
      : node,
  );
}
