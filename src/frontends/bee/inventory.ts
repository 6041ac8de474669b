import { isAsync } from '../../runtime/bee/flow/calls.js';
import type { SiteFile } from '../../runtime/core/files.js';
import type { Limits } from '../../runtime/core/limits.js';
import type { LowerOptions, SiteView } from '../frontend.js';
import { Refusal } from '../refusal.js';
import { markTrailBytes } from './syntax/double-bytes.js';
import { Facts, type Trait, factsOf } from './facts.js';
import { parseFile } from './syntax/parse.js';
import { PLATFORM } from './lower/platform.js';
import { ANY, surveyOf } from './survey.js';

/**
 * A tag with an attribute, a closing tag or a section, also with pasted spaces and quotes. Neither `${...}` nor a bare
 * `<beef>` shows that a file is BEE.
 */
export const BEE_MARKS =
  /<bee(:|\w*%|\w*(\s|\xc2\xa0)+[^\s<>])|<\/bee:?(if|while|foreach|for|switch|function|access|show|hide)>|<script[\s\x80-\xff]+language[\s\x80-\xff]*=(\x81[e-h]|[\s"'\x80-\xff])*bee\b/i;

/** The file that is being compiled, which need not be parsed again. */
interface Surveyed {
  readonly path: string;
  readonly text: string;
  readonly facts: Facts;
}

const inventories = new WeakMap<SiteView, { readonly inventory: Inventory; readonly paths: ReadonlySet<string> }>();

/** The second phase: what follows from the facts of all files together, since an `include` may run any of them. */
export class Inventory {
  readonly #facts: Facts;
  readonly #options: LowerOptions;
  readonly #waiting: ReadonlySet<string>;

  constructor(facts: Facts, options: LowerOptions) {
    this.#facts = facts;
    this.#options = options;
    this.#waiting = this.#findWaiting();
  }

  get functions(): ReadonlyMap<string, unknown> {
    return this.#facts.functions;
  }

  get absolutes(): ReadonlySet<string> {
    return this.#facts.absolutes;
  }

  get commands(): ReadonlySet<string> {
    return this.#facts.commands;
  }

  get virtualPages(): ReadonlyMap<string, string> {
    return this.#facts.virtualPages;
  }

  has(trait: Trait): boolean {
    return this.#facts.traits.has(trait);
  }

  with(facts: Facts): Inventory {
    return new Inventory(new Facts().add(this.#facts).add(facts), this.#options);
  }

  /** What a file must load before it runs, since a value cannot wait. */
  needOf({ traits, commands, calls }: Facts): 'session' | 'store' | undefined {
    const opens = Array.from(commands, (name) =>
      name === 'access' || (name === 'database' && this.has('lastSelect')) ? 'session' : PLATFORM.get(name)?.opens,
    );
    // A class can be computed from its bare name, and the site's module can read any.
    const mayBeComputed = this.has('computedReference') || this.has('computedClass') || calls.has('group');
    const { commands: ownCommands, conversions } = this.#options.bee?.extensions ?? {};
    if ([...calls].some((name) => ownCommands?.has(name) || conversions?.has(name))) return 'store';
    return (['store', 'session'] as const).find(
      (need) => opens.includes(need) || traits.has(need) || (mayBeComputed && traits.has(`${need}Name`)),
    );
  }

  /** Whether a function, or `include`, can wait. With no name, whether any function can. */
  waits(name: string = ANY): boolean {
    return this.#waiting.has(name);
  }

  /** From the commands that wait, back through their callers. */
  #findWaiting(): Set<string> {
    const callers = new Map<string, string[]>();
    for (const [name, calls] of this.#facts.functions)
      for (const callee of calls) if (!callers.get(callee)?.push(name)) callers.set(callee, [name]);
    const commands = [...this.#facts.calls].filter((name) => PLATFORM.get(name)?.builtin.effects.includes('async'));
    // With no site, a template may include files that nothing is known of.
    const someFileWaits = !this.#options.site || commands.length > 0 || this.needOf(this.#facts) !== undefined;
    const { extensions } = this.#options.bee ?? {};
    const own = [...(extensions?.commands ?? []), ...(extensions?.conversions ?? [])];
    const waiting = new Set(own.flatMap(([name, body]) => (isAsync(body) ? [name, ANY] : [])));
    if (someFileWaits || waiting.size > 0) waiting.add('include');
    const reached = new Set([...commands, ...waiting]);
    for (const callee of reached) {
      for (const name of callers.get(callee) ?? []) {
        waiting.add(name).add(ANY);
        reached.add(name).add(ANY);
      }
    }
    return waiting;
  }
}

/** A template that is compiled on its own is its whole site. */
export function inventoryOf(options: LowerOptions, file?: Surveyed): Inventory {
  const { site, limits } = options;
  if (!site) return new Inventory(file?.facts ?? new Facts(), options);
  let known = inventories.get(site);
  if (!known) {
    const { facts, paths } = gather(site, limits, file);
    inventories.set(site, (known = { inventory: new Inventory(facts, options), paths }));
  }
  return file && !known.paths.has(file.path) ? known.inventory.with(file.facts) : known.inventory;
}

/** Scripts, styles and data are read only if an include can name them. */
function gather(site: SiteView, limits: Limits, known?: Surveyed): { facts: Facts; paths: Set<string> } {
  const [facts, paths] = [new Facts(), new Set<string>()];
  const others = new Map<string, SiteFile[]>();
  const read = (files: readonly SiteFile[]): void => {
    for (const file of files) {
      if (paths.has(file.path)) continue;
      const isKnown = file.path === known?.path && site.textOf(file.path) === known.text;
      facts.add(isKnown ? known.facts : factsOfFile(file, site, limits));
      paths.add(file.path);
    }
  };
  for (const file of site.textFiles()) {
    if (file.kind === 'template' || file.kind === 'library') read([file]);
    else if (!others.get(nameKey(file.path))?.push(file)) others.set(nameKey(file.path), [file]);
  }
  // The set grows while it is walked.
  for (const written of facts.includes) {
    if (written.includes('{')) {
      read([...others.values()].flat());
      break;
    }
    read(others.get(nameKey(written)) ?? []);
    others.delete(nameKey(written));
  }
  return { facts, paths };
}

/** A name with accents has several spellings, so all of those are taken for one. */
function nameKey(path: string): string {
  const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
  return /[^\0-\x7f]/.test(name) ? '' : name.toLowerCase();
}

/** A file that is past a limit reports that when it is compiled. */
function factsOfFile({ path, kind }: SiteFile, site: SiteView, limits: Limits): Facts {
  const text = site.textOf(path);
  if (kind !== 'library' && !/\$\{|<bee/i.test(text) && !BEE_MARKS.test(text)) return new Facts();
  try {
    return factsOf(path, surveyOf(parseFile(path, markTrailBytes(path, text, site), limits)));
  } catch (error) {
    if (error instanceof Refusal) return new Facts();
    throw error;
  }
}
