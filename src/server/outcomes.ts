import type { PageContext, Question } from '../runtime/page.js';
import type { Visit } from '../runtime/visit.js';
import type { Reply } from './reply.js';

const MAX_LEAVES_PER_PAGE = 32;
const MAX_QUESTIONS = 64;
const MAX_BYTES = 128 * 1024 * 1024;
/** Roughly what a fork, or a diagnostic, costs in memory. */
const OVERHEAD = 256;

/** `null` marks answers that have come once. */
type Tree = Fork | Reply | null;

interface Fork {
  readonly question: Question;
  readonly answers: Map<string | undefined, Tree>;
}

/**
 * The replies that pages have given, each under the answers that its run got from the request. A page is a function of
 * those answers, so the tree for a page that asks nothing is just its bytes. Any other reply is kept when its answers
 * come a second time, as most pages that print the request never repeat. Past the bounds, pages simply run.
 */
export class Outcomes {
  readonly #trees = new Map<string, Tree>();
  readonly #leaves = new Map<string, number>();
  #bytes = 0;

  /** `null` if the request's answers have come before, and have no reply yet. */
  find(path: string, visit: Visit): Reply | null | undefined {
    let node = this.#trees.get(path);
    while (node && 'question' in node) node = node.answers.get(node.question(visit));
    return node;
  }

  keep({ entry: { path }, asked, isRepeatable, output }: PageContext, visit: Visit, reply: Reply): void {
    if (!isRepeatable || asked.length > MAX_QUESTIONS) return;
    const isKept = asked.length === 0 || this.find(path, visit) === null;
    const leaves = this.#leaves.get(path) ?? 0;
    if (!isKept && leaves >= MAX_LEAVES_PER_PAGE) return;
    const size = isKept
      ? output.length + reply.diagnostics.length * OVERHEAD
      : asked.reduce((sum, { answer = '' }) => sum + OVERHEAD + answer.length, 0);
    if (this.#bytes + size > MAX_BYTES) return;
    this.#bytes += size;
    if (!isKept) this.#leaves.set(path, leaves + 1);

    let branches: Map<string | undefined, Tree> = this.#trees;
    let key: string | undefined = path;
    for (const { question, answer } of asked) {
      const node: Fork | Reply = branches.get(key) ?? { question, answers: new Map() };
      if (!('question' in node)) return;
      branches.set(key, node);
      [branches, key] = [node.answers, answer];
    }
    branches.set(key, isKept ? reply : null);
  }

  clear(): void {
    this.#trees.clear();
    this.#leaves.clear();
    this.#bytes = 0;
  }
}
