// Reads the lines of one .htaccess, and lays them over what its folder has from above.
import { mergeRules, rankOf } from '../../server/gate/merge.js';
import { NO_RULES } from '../../server/gate/passage.js';
import type { Access, FolderRules, Rules, Section } from '../../server/gate/rules.js';
import { ACCESS_LINE, readAccess } from './access.js';
import { FOLDER_READERS } from './folders.js';
import { HEADER_READERS } from './headers.js';
import { type Line, descendants } from './parse.js';
import { notCarriedOver } from './problems.js';
import { type Reader, type Reading, placeOf } from './reading.js';
import { REWRITE_LINE, ROUTING_READERS, type Rewrites, readRewrites, rewritingOf } from './routing.js';
import { type Scoped, scopesOf } from './scopes.js';
import { TYPING_LINE, type Typing, readTyping } from './typing.js';
import { MARK_LINE, VARIABLE_READERS, readMark, settingsOf } from './variables.js';

/** What a folder has from its own .htaccess and those above. */
export interface Inherited {
  readonly rules?: FolderRules;
  readonly typings: readonly Typing[];
  readonly rewrites?: Rewrites;
  /** Whether each variable of a `SetEnvIf` can be relied on, by its name in lower case. */
  readonly marked: ReadonlyMap<string, boolean>;
  /** Set under a file that Apache would refuse. No rule further down opens such a folder. */
  readonly isClosed?: boolean;
}

const READERS = new Map(
  Object.entries<Reader>({ ...ROUTING_READERS, ...FOLDER_READERS, ...HEADER_READERS, ...VARIABLE_READERS }),
);
/** Detection reads the first. The others ask for what ssic does anyway. */
const NEEDS_NOTHING = /^(ssilegacyexprparser (on|off)|serversignature off|ssietag off|directorycheckhandler off)$/i;

/** Whether ssic reads the lines of this name. */
export function isDirective(name: string): boolean {
  return READERS.has(name) || [ACCESS_LINE, REWRITE_LINE, TYPING_LINE].some((names) => names.test(name));
}

export function inherit(above: Inherited, lines: readonly Line[], reading: Reading): Inherited {
  const parent = above.rules ?? NO_RULES;
  const scopes = scopesOf(lines, reading);
  const [top, ...inner] = scopes;
  const rewrites = readRewrites(withoutLimits(top.lines), reading, above.rewrites);
  const own = mergeRules(parent, readRules(top, reading, parent));
  const sections = inner.flatMap((scoped): Section[] => {
    const ofSection = readRewrites(withoutLimits(scoped.lines), reading, rewrites ?? above.rewrites);
    const rewriting = ofSection && (rewritingOf(ofSection, '') ?? { folder: '', base: '/', rules: [] });
    const rules = { ...readRules(scoped, reading, own), ...(rewriting && { rewriting }) };
    return Object.keys(rules).some((key) => key !== 'at') ? [{ ...scoped.scope, rules }] : [];
  });
  const allSections = [...(parent.sections ?? []), ...sections].toSorted((a, b) => rankOf(a) - rankOf(b));

  const marked = markedBy(lines, above.marked, reading);
  const accessFor = (method: 'GET' | 'POST' | 'OPTIONS'): Access[] => [
    ...(parent.access[method] ?? parent.access.GET),
    ...scopes.flatMap((scoped) => readAccess(scoped, method, marked, reading)),
  ];
  const namesMethods =
    parent.access.OPTIONS ||
    descendants(lines).some(
      ({ name, args }) => name === '<require' || name.startsWith('<limit') || args[0] === 'method',
    );
  const access = {
    GET: accessFor('GET'),
    POST: accessFor('POST'),
    ...(namesMethods && { OPTIONS: accessFor('OPTIONS') }),
  };
  const rules: FolderRules = {
    ...own,
    // A folder with any rewriting of its own hides all that of the folders above.
    ...(rewrites && { rewriting: rewritingOf(rewrites, reading.folder) }),
    ...(allSections.length > 0 && { sections: allSections }),
    access,
  };
  return {
    rules: above.isClosed ? parent : rules,
    isClosed: above.isClosed,
    rewrites: rewrites ?? above.rewrites,
    marked,
    typings: [...above.typings, ...scopes.flatMap((scoped) => readTypings(scoped, reading))],
  };
}

/** It reports each line that nothing reads. */
function readRules({ scope, lines }: Scoped, reading: Reading, above: Rules): Rules {
  let own: Rules = {};
  for (const line of withoutLimits(lines)) {
    const { name, args, text } = line;
    const read =
      name === 'forcetype' && scope.when
        ? { type: readTyping(line)?.type }
        : READERS.get(name)?.(line, reading, { ...above, ...own }, own);
    if (typeof read === 'string') reading.report(line, notCarriedOver(text, read));
    else if (read)
      own = addLine(own, {
        ...read,
        at: { [name === 'errordocument' ? (args[0] ?? '') : name]: placeOf(line, reading) },
      });
    else if (!isDirective(name) && !NEEDS_NOTHING.test(`${name} ${args.join(' ')}`))
      reading.report(line, notCarriedOver(text, reasonFor(name)));
  }
  return own;
}

/** Within one file, earlier redirects and descriptions come first, and what a line takes back must reach the folders above. */
function addLine(own: Rules, line: Rules): Rules {
  const { redirects, errorDocuments, variables, listing } = line;
  const merged = mergeRules(own, line);
  return {
    ...merged,
    ...(redirects && { redirects: [...(own.redirects ?? []), ...redirects] }),
    ...(errorDocuments && { errorDocuments: { ...own.errorDocuments, ...errorDocuments } }),
    ...(variables && { variables: { ...own.variables, ...variables } }),
    ...(listing?.descriptions && {
      listing: { ...merged.listing, descriptions: [...(own.listing?.descriptions ?? []), ...listing.descriptions] },
    }),
  };
}

function readTypings({ scope: { files, when }, lines }: Scoped, reading: Reading): Typing[] {
  return withoutLimits(lines).flatMap((line) => {
    if (!TYPING_LINE.test(line.name) || (when && line.name === 'forcetype')) return [];
    const typing = readTyping(line);
    // A file that is a program for some requests is never sent to others.
    const isRead = typing && (!when || typing.handler === 'program' || Object.keys(typing).length === 0);
    if (!isRead) {
      const reason = typing ? 'what a file is cannot depend on the request' : 'ssic has no such handler or filter';
      reading.report(line, notCarriedOver(line.text, reason));
    }
    return isRead && Object.keys(typing).length > 0 ? [{ ...typing, files, at: placeOf(line, reading) }] : [];
  });
}

/** A variable can be relied on if every line that sets it is understood. */
function markedBy(lines: readonly Line[], above: Inherited['marked'], reading: Reading): Inherited['marked'] {
  const marked = new Map(above);
  const understood = new Set(scopesOf(lines, reading).flatMap((scoped) => withoutLimits(scoped.lines)));
  for (const line of descendants(lines).filter(({ name }) => MARK_LINE.test(name))) {
    const isRead = understood.has(line) && readMark(line, reading) !== undefined;
    for (const name of settingsOf(line).map((setting) => setting.replace(/^!|=.*/g, '').toLowerCase()))
      marked.set(name, marked.get(name) !== false && isRead);
  }
  return marked;
}

/** `<Limit>` holds for access rules alone. */
function withoutLimits(lines: readonly Line[]): Line[] {
  return lines.flatMap((line) => (/^<limit(except)?$/.test(line.name) ? withoutLimits(line.children) : [line]));
}

function reasonFor(name: string): string {
  if (/^(addicon|addalt|defaulticon)/.test(name)) return 'listings here have no icons';
  if (/^<(if|elseif|else)$/.test(name))
    return 'its expression, or one before it, is not valid or uses something that ssic lacks';
  return name.startsWith('<files') ? 'its pattern cannot be read' : 'ssic has no such rule';
}
