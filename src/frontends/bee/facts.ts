// The first phase of the inventory: what each file shows, on its own, of what it can bring into a request.

import { commandKey } from '../../runtime/bee/values/names.js';
import { folderOf } from '../../text/urls.js';
import type { Command } from './syntax/ast.js';
import type { Survey } from './survey.js';

/** What a value can show, and the pattern that tells. */
const SIGNS = {
  /** Braces inside braces, through which a stored bar can name a conversion. */
  computedReference: /\{[^{}]*\{/,
  computedClass: /\}%/,
  /** A brace that opens no reference, and so stays in the text. */
  literalBrace: /\{(?![#@]?(?:[={]|\w+(?:%\w*)?[{}:=|]))|\{[^{}]*$/,
  /** So a `database` command must keep its query. */
  lastSelect: /session%database/,
  store: /\b(scheme|text)%/,
  session: /\bsession%|\bsys%(auth|token|\{)/,
  /** The bare name, from which a class can be computed. */
  storeName: /^(scheme|text)$/,
  sessionName: /^session$/,
};

export type Trait = keyof typeof SIGNS | 'savesScheme';

/** Of one file, or of several together. */
export class Facts {
  readonly traits = new Set<Trait>();
  /** The commands that stand in it, and not as methods. */
  readonly commands = new Set<string>();
  /** The commands and conversions that it uses anywhere. */
  readonly calls = new Set<string>();
  /** Its functions, each with what that uses. */
  readonly functions = new Map<string, Set<string>>();
  /** The arguments that some function takes unexpanded. */
  readonly absolutes = new Set<string>();
  /** Prefixes of addresses, and the templates that answer for the missing pages under them. */
  readonly virtualPages = new Map<string, string>();
  /** The paths of its includes, as they are written. */
  readonly includes = new Set<string>();

  add(other: Facts): this {
    addAll(this.traits, other.traits);
    for (const key of ['commands', 'calls', 'absolutes', 'includes'] as const) addAll(this[key], other[key]);
    for (const [name, calls] of other.functions) this.addFunction(name, calls);
    for (const [prefix, path] of other.virtualPages) this.virtualPages.set(prefix, path);
    return this;
  }

  addFunction(name: string, calls: Iterable<string>): void {
    this.functions.set(name, addAll(this.functions.get(name) ?? new Set(), calls));
    addAll(this.calls, calls);
  }
}

export function factsOf(path: string, { values, commands, calls, functions }: Survey): Facts {
  const facts = new Facts();
  addAll(facts.calls, calls);
  for (const [trait, sign] of Object.entries(SIGNS))
    if (values.some((value) => sign.test(value))) facts.traits.add(trait as Trait);
  for (const { name, attributes } of commands) {
    const subject = attributes.findLast((each) => each.name === '' || each.name === name)?.value;
    facts.commands.add(name);
    if (attributes.some(({ isAbsolute, value }) => isAbsolute && value.includes('{'))) facts.traits.add('literalBrace');
    if (name === 'scheme' && !/^reload$/i.test(subject ?? '')) facts.traits.add('savesScheme');
    if (name === 'virtualpage') facts.virtualPages.set(subject ?? folderOf(path), path);
    if (name === 'include') facts.includes.add(subject ?? '');
  }
  for (const { head, calls: own } of functions) {
    facts.addFunction(functionNameOf(head) ?? '', own);
    for (const { name, isAbsolute } of head.attributes) if (isAbsolute) facts.absolutes.add(name);
  }
  return facts;
}

export function functionNameOf({ attributes }: Command): string | undefined {
  const written = attributes.findLast(({ name }) => name === '' || name === 'function')?.value;
  return written !== undefined && /^[A-Za-z_]\w*$/.test(written) ? commandKey(written) : undefined;
}

function addAll<Item>(set: Set<Item>, items: Iterable<Item>): Set<Item> {
  for (const item of items) set.add(item);
  return set;
}
