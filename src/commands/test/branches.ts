import { core } from '../../frontends/index.js';
import { Builder, literalText } from '../../ir/builder.js';
import type { Block, If, Module, Stmt } from '../../ir/nodes.js';
import type { Span } from '../../ir/source.js';
import { mapBodies, mapParts } from '../../ir/walk.js';
import { toUnicode } from '../../text/bytes.js';
import { PinnedProject } from '../../project/pinned-project.js';
import type { CompileOptions } from '../../project/project.js';

/** One way through a condition of a template. */
export interface Branch {
  /** From the site's root. */
  file: string;
  /** Where its body starts, counted from 1. */
  line: number;
  /** The template's text around that place. */
  text: string;
  isReached: boolean;
}

const LEAD = 70;
const TRAIL = 40;

/** A project whose code notes each branch that it takes. */
export class BranchProject extends PinnedProject {
  readonly #branches = new Map<string, Branch & { offset: number }>();
  readonly #seen = new Set<string>();

  constructor(root: string, options: CompileOptions) {
    // Folding would remove the very branches that nothing can reach.
    super(root, { ...options, optimise: false });
  }

  /** For `RunOptions.log`, through which the code tells of its branches. */
  readonly hear = (line: string): void => {
    const branch = this.#branches.get(line);
    if (branch) branch.isReached = true;
  };

  /** The branches of the whole site, also those in files that never ran. */
  branches(): Branch[] {
    for (const entry of this.folder.walk((path) => !path.endsWith('/node_modules'))) {
      if (entry.kind === 'file' && this.#mayBranch(entry.path, entry.file.kind))
        this.compile(entry.path, 'requested', () => undefined);
    }
    return [...this.#branches.values()]
      .sort((a, b) => a.file.localeCompare(b.file, 'en') || a.offset - b.offset)
      .map(({ file, line, text, isReached }) => ({ file, line, text, isReached }));
  }

  #mayBranch(path: string, kind: string): boolean {
    return !this.#seen.has(path) && ['template', 'script', 'library'].includes(kind);
  }

  protected override prepare(module: Module): Module {
    this.#seen.add(module.source.path);
    return mapBodies(module, (body) => this.#watch(body));
  }

  #watch(block: Block): Block {
    return block.map((node) =>
      mapParts(node, (body) => {
        const start = node.kind === 'If' ? body.find((statement) => isAuthors(statement, node)) : undefined;
        return [...(start ? [this.#probe(start.span)] : []), ...this.#watch(body)];
      }),
    );
  }

  #probe(span: Span): Stmt {
    const { source, start } = span;
    const key = `\0${source.path}:${start}`;
    if (!this.#branches.has(key)) {
      const { line } = source.position(start);
      const file = toUnicode(source.path.slice(1));
      this.#branches.set(key, { file, line, text: textAround(span), isReached: false, offset: start });
    }
    return new Builder(span).run(core.trace, key);
  }
}

/** A front end makes conditions of its own, whose statements all belong to one directive. */
function isAuthors(statement: Stmt, { span, branches }: If): boolean {
  const { source, start } = statement.span;
  const text = statement.kind === 'Write' ? literalText(statement.value) : undefined;
  if (text !== undefined && source.text.startsWith(text.slice(0, 1), start)) return true;
  return start !== span.start && branches.every(({ test }) => test.span.start !== start);
}

function textAround({ source, start }: Span): string {
  const before = /[^\r\n]*$/.exec(source.text.slice(Math.max(0, start - LEAD), start))?.[0] ?? '';
  const after = /^\s*[^\r\n]*/.exec(source.text.slice(start, start + 4 * TRAIL))?.[0] ?? '';
  const rest = toUnicode(after).replace(/\s+/g, ' ');
  const text = `${before.length === LEAD ? '…' : ''}${toUnicode(before)}${rest.slice(0, TRAIL)}${rest.length > TRAIL ? '…' : ''}`;
  return text.replace(/\s+/g, ' ').trim();
}
