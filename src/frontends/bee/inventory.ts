import { commandKey } from '../../runtime/bee/names.js';
import { folderOf } from '../../runtime/urls.js';
import type { LowerOptions, SiteView } from '../frontend.js';
import type { Command, Statement } from './ast.js';
import { parseFile } from './parse.js';
import { PLATFORM } from './platform.js';
import { ANY, type Survey, surveyOf } from './survey.js';

/** A tag with an attribute, a closing tag or a section. Neither `${...}` nor a bare `<beef>` shows that a file is BEE. */
export const BEE_MARKS =
  /<bee(:|\w*%|\w*\s+[^\s<>])|<\/bee:?(if|while|foreach|for|switch|function|access|show|hide)>|<script\s+language\s*=\s*["']?bee\b/i;

const inventories = new WeakMap<SiteView, Inventory>();

/** What any file of a site can bring into a request. An `include` may run any of them. */
export class Inventory {
  readonly functions = new Set<string>();
  /** The arguments that some function takes unexpanded. */
  readonly absolutes = new Set<string>();
  /** The commands that stand anywhere in the site. */
  readonly commands = new Set<string>();
  /** Prefixes of addresses, and the templates that answer for the missing pages under them. */
  readonly virtualPages = new Map<string, string>();
  /** Whether there are braces inside braces, through which a stored bar can name a conversion. */
  hasComputedReferences = false;
  savesScheme = false;
  /** Whether `session%database` is read, so that a `database` command must keep it. */
  readsLastSelect = false;
  /** The files that have been added. */
  readonly paths = new Set<string>();
  readonly #calls = new Map<string, Set<string>>();
  #hasComputedClasses = false;
  #someFileWaits: boolean;
  #waiting: Set<string> | undefined;

  /** Unless it `isWhole`, it may include files that it does not know. */
  constructor(isWhole: boolean) {
    this.#someFileWaits = !isWhole;
  }

  add(path: string, survey: Survey, extensions: LowerOptions['bee']): void {
    this.paths.add(path);
    for (const value of survey.values) {
      this.hasComputedReferences ||= /\{[^{}]*\{/.test(value);
      this.#hasComputedClasses ||= value.includes('}%');
      this.readsLastSelect ||= value.includes('session%database');
    }
    for (const { name, attributes } of survey.commands) {
      const subject = attributes.findLast((each) => each.name === '' || each.name === name)?.value;
      this.commands.add(name);
      this.savesScheme ||= name === 'scheme' && !/^reload$/i.test(subject ?? '');
      if (name === 'virtualpage') this.virtualPages.set(subject ?? folderOf(path), path);
    }
    for (const { head, calls } of survey.functions) {
      const name = functionNameOf(head) ?? '';
      this.functions.add(name);
      this.#calls.set(name, new Set([...(this.#calls.get(name) ?? []), ...calls]));
      for (const attribute of head.attributes) if (attribute.isAbsolute) this.absolutes.add(attribute.name);
    }
    this.#someFileWaits ||=
      this.needOf(survey, extensions) !== undefined ||
      [...survey.calls, ...survey.functions.flatMap(({ calls }) => [...calls])].some(isWaitingCommand);
    this.#waiting = undefined;
  }

  /** What a file must load before it runs, since a value cannot wait. */
  needOf(
    { commands, values, calls, functions }: Survey,
    options: LowerOptions['bee'],
  ): 'session' | 'store' | undefined {
    const opens = commands.map(({ name }) =>
      name === 'access' || (name === 'database' && this.readsLastSelect) ? 'session' : PLATFORM.get(name)?.opens,
    );
    // A class can be computed from its bare name, and the site's module can read any.
    const mayBeComputed = this.hasComputedReferences || this.#hasComputedClasses || calls.has('group');
    const mentions = (classes: string): boolean => {
      const pattern = new RegExp(`\\b(${classes})%|^(${classes})$`);
      return values.some((value) => pattern.test(value) && (value.includes('%') || mayBeComputed));
    };
    const { commands: ownCommands, conversions } = options?.extensions ?? {};
    const callsModule = [calls, ...functions.map((each) => each.calls)].some((names) =>
      [...names].some((name) => ownCommands?.has(name) || conversions?.has(name)),
    );
    if (callsModule || opens.includes('store') || mentions('scheme|text')) return 'store';
    return opens.includes('session') ||
      mentions('session') ||
      values.some((value) => /\bsys%(auth|token|\{)/.test(value))
      ? 'session'
      : undefined;
  }

  /** Whether a function, or `include`, can wait. With no name, whether any function can. */
  waits(name: string = ANY): boolean {
    return (this.#waiting ??= this.#findWaiting()).has(name);
  }

  #findWaiting(): Set<string> {
    const waiting = new Set<string>(this.#someFileWaits ? ['include'] : []);
    for (let size = -1; size !== waiting.size;) {
      size = waiting.size;
      for (const [name, calls] of this.#calls)
        if ([...calls].some((callee) => waiting.has(callee) || isWaitingCommand(callee))) waiting.add(name).add(ANY);
    }
    return waiting;
  }
}

/** A template that is compiled on its own is its whole site. */
export function inventoryOf({ site, bee }: LowerOptions): Inventory {
  const known = site && inventories.get(site);
  if (known) return known;
  const inventory = new Inventory(site !== undefined);
  if (!site) return inventory;
  inventories.set(site, inventory);
  const surveys = site.textFiles().flatMap(({ path, kind }) => {
    const text = site.textOf(path);
    return kind === 'library' || BEE_MARKS.test(text) || /\$\{|<bee/i.test(text)
      ? [[path, surveyOf(parseOrSkip(path, text))] as const]
      : [];
  });
  // What one file needs can depend on what a later one has.
  for (const [path, survey] of [...surveys, ...surveys]) inventory.add(path, survey, bee);
  return inventory;
}

export function functionNameOf({ attributes }: Command): string | undefined {
  const written = attributes.findLast(({ name }) => name === '' || name === 'function')?.value;
  return written !== undefined && /^[A-Za-z_]\w*$/.test(written) ? commandKey(written) : undefined;
}

function isWaitingCommand(name: string): boolean {
  return PLATFORM.get(name)?.builtin.effects.includes('async') ?? false;
}

/** A file that is nested too deeply to parse reports that when it is compiled. */
function parseOrSkip(path: string, text: string): readonly Statement[] {
  try {
    return parseFile(path, text);
  } catch {
    return [];
  }
}
