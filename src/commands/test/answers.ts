import { type Context, Script, createContext } from 'node:vm';
import { fromUnicode, toUnicode } from '../../text/bytes.js';
import { UsageError } from '../../project/usage-error.js';

/** A response, as byte text. */
export interface Answer {
  readonly status: number;
  /** With lower-case names. */
  readonly headers: readonly (readonly [name: string, value: string])[];
  readonly body: string;
}

export interface Comparison {
  readonly masks: readonly RegExp[];
  /** Whether the expected answer comes from the old server. */
  readonly isForeign: boolean;
}

/** These describe the connection or the moment, or follow from the body. */
const PASSING =
  /^(accept-ranges|connection|content-length|date|etag|keep-alive|last-modified|server|transfer-encoding)$/;
/** Another server adds headers of its own. These are the ones that a site decides. */
const DECIDED_BY_SITE = /^(content-disposition|content-type|location|set-cookie|www-authenticate)$/;
const SESSION_KEY = /^([^=;]+=)[\w%.+/=-]{16,}/;
/** In a page of a BASIC form application: the random key of its run, and its step. */
export const FORM_STATE = /(name="_state" value=")([\da-f]{32})(\.\d+)/;
export const MASKED = '[masked]';
const MASK_SECONDS = 3;

let timed: { readonly context: Context; readonly script: Script } | undefined;

export function compileMasks(patterns: readonly string[]): RegExp[] {
  return patterns.map((pattern) => {
    try {
      return new RegExp(fromUnicode(pattern), 'gm');
    } catch (error) {
      throw new UsageError(`The mask ${pattern} is not usable. ${(error as Error).message}.`);
    }
  });
}

/** The content of a golden file: the status, the lasting headers, a blank line and the body. */
export function formatAnswer({ status, headers, body }: Answer): string {
  const lines = headers
    .filter(([name]) => !PASSING.test(name))
    .toSorted(([a], [b]) => Number(a > b) - Number(a < b))
    .map(([name, value]) => `${name}: ${name === 'set-cookie' ? value.replace(SESSION_KEY, `$1${MASKED}`) : value}\n`);
  return `${status}\n${lines.join('')}\n${body.replace(FORM_STATE, `$1${MASKED}$3`)}`;
}

/** Nothing, if the text is not a golden file's. */
export function parseAnswer(text: string): Answer | undefined {
  const [head, status, lines = ''] = /^(\d{3})\n((?:[^\n:]+: [^\n]*\n)*)\n/.exec(text) ?? [];
  if (head === undefined) return undefined;
  const headers = Array.from(
    lines.matchAll(/([^\n:]+): ([^\n]*)/g),
    ([, name = '', value = '']) => [name, value] as const,
  );
  return { status: Number(status), headers, body: text.slice(head.length) };
}

/** Both answers as texts that are equal if the test passes. */
export function comparable(expected: Answer, actual: Answer, { masks, isForeign }: Comparison): [string, string] {
  // Each server words its own redirects and refusals.
  const isStock = isForeign && expected.status === actual.status && isStockReply(actual);
  const textOf = ({ status, headers, body }: Answer): string => {
    const kept = headers
      .filter(([name]) => !isForeign || (DECIDED_BY_SITE.test(name) && !(isStock && name === 'content-type')))
      .map(([name, value]) => [name, isForeign && name === 'content-type' ? plainType(value) : value] as const);
    const text = formatAnswer({ status, headers: kept, body: isStock ? '' : body });
    return masks.reduce(masked, text);
  };
  return [textOf(expected), textOf(actual)];
}

/** A mask is JavaScript's, so only `RegExp` can run it, and only a script's timeout can stop that. */
function masked(text: string, mask: RegExp): string {
  const { context, script } = (timed ??= { context: createContext(), script: new Script('run()') });
  context['run'] = () => text.replace(mask, (found) => found && MASKED);
  try {
    return script.runInContext(context, { timeout: MASK_SECONDS * 1000 }) as string;
  } catch {
    throw new UsageError(
      `The mask ${toUnicode(mask.source)} backtracks too much: it must be done with a reply in ${MASK_SECONDS} seconds.`,
    );
  }
}

function isStockReply({ status, headers, body }: Answer): boolean {
  const type = headers.find(([name]) => name === 'content-type')?.[1];
  return status >= 300 && (body === '' || (type === 'text/plain' && /^[A-Z][A-Za-z ]*\n$/.test(body)));
}

function plainType(type: string): string {
  return type.toLowerCase().replace(/;\s*/g, '; ');
}
