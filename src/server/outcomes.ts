import { toBytes } from '../text/bytes.js';
import type { SiteFile } from '../runtime/core/files.js';
import type { PageContext, Question } from '../runtime/core/page.js';
import type { Visit } from '../runtime/core/visit.js';
import type { Reply } from './reply.js';

/** The room for all the pages of a site. */
export interface Room {
  bytes: number;
}

/** `null` marks answers that have come once. */
type Tree = Fork | Reply | null;

interface Fork {
  readonly question: Question;
  readonly answers: Map<string | undefined, Tree>;
}

export const ROOM_BYTES = 128 * 1024 * 1024;

const [MAX_REPLIES, MAX_MARKS, MAX_QUESTIONS] = [32, 32, 64];
/** Counted in runs that found no room for a mark: when the marks are given up, and when the page may make new ones. */
const [FORGET_AT, RETRY_AT] = [64, 1024];
/** Roughly what a fork, a reply or a diagnostic costs in memory. */
const OVERHEAD = 256;

/**
 * The replies that a page has given, each under the answers that its run got from the request. A page is a function of
 * those answers, so the tree for a page that asks nothing is just its bytes. Any other reply is kept when its answers
 * come a second time, as most pages that print the request never repeat. Past the bounds, the page simply runs.
 */
export class Outcomes {
  readonly file: SiteFile;
  readonly #room: Room;
  #tree: Tree | undefined;
  #replies = 0;
  #marks = 0;
  #markBytes = 0;
  #unmarkedRuns = 0;

  constructor(file: SiteFile, room: Room) {
    this.file = file;
    this.#room = room;
  }

  /** `null` if the request's answers have come before, and have no reply yet. */
  find(visit: Visit): Reply | null | undefined {
    let node = this.#tree;
    while (node && 'question' in node) node = node.answers.get(node.question(visit));
    return node;
  }

  /** Gives the reply as it is kept, if it is. `isRepeat` says that `find` gave `null` for the request. */
  keep({ asked, isRepeatable, output }: PageContext, reply: Reply, isRepeat: boolean): Reply {
    if (!isRepeatable || asked.length > MAX_QUESTIONS || this.#replies >= MAX_REPLIES) return reply;
    if (!isRepeat && asked.length > 0) {
      if (this.#marks < MAX_MARKS) this.#mark(asked);
      else this.#passOver();
      return reply;
    }
    const size = sizeOf(asked) + output.length + (1 + reply.diagnostics.length) * OVERHEAD;
    if (size > this.#room.bytes) return reply;
    const kept = { ...reply, body: toBytes(output), isKept: true };
    if (this.#plant(asked, kept, size)) this.#replies++;
    return kept;
  }

  #mark(asked: PageContext['asked']): void {
    const size = sizeOf(asked);
    if (size > this.#room.bytes || !this.#plant(asked, null, size)) return;
    this.#marks++;
    this.#markBytes += size;
  }

  /** Answers that never came again must not keep out, for ever, those that do. */
  #passOver(): void {
    if (++this.#unmarkedRuns === FORGET_AT) {
      this.#tree = withoutMarks(this.#tree);
      this.#room.bytes += this.#markBytes;
      this.#markBytes = 0;
    } else if (this.#unmarkedRuns === RETRY_AT) this.#marks = this.#unmarkedRuns = 0;
  }

  /** Whether the leaf is new. Runs that wait can come back with the same answers. */
  #plant(asked: PageContext['asked'], leaf: Reply | null, size: number): boolean {
    let node = this.#tree;
    let put = (tree: Tree): unknown => (this.#tree = tree);
    for (const { question, answer } of asked) {
      const fork: Fork | Reply = node ?? { question, answers: new Map() };
      if (!('question' in fork)) return false;
      put(fork);
      node = fork.answers.get(answer);
      put = (tree) => fork.answers.set(answer, tree);
    }
    if (node || node === leaf) return false;
    put(leaf);
    this.#room.bytes -= size;
    return true;
  }
}

function sizeOf(asked: PageContext['asked']): number {
  return asked.reduce((sum, { answer = '' }) => sum + OVERHEAD + answer.length, 0);
}

function withoutMarks(tree: Tree | undefined): Tree | undefined {
  if (!tree || !('question' in tree)) return tree ?? undefined;
  for (const [answer, branch] of tree.answers) if (!withoutMarks(branch)) tree.answers.delete(answer);
  return tree.answers.size > 0 ? tree : undefined;
}
