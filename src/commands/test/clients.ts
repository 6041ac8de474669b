import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { Site } from '../../server/api.js';
import { UsageError } from '../../project/usage-error.js';
import { type Answer, FORM_STATE } from './answers.js';
import { type GoldenRequest, methodOf } from './requests.js';

const TIMEOUT_MS = 30_000;

/** Sends back the cookies that a server has set, so that a list of requests can log in, and a BASIC form's `_state`. */
export class CookieJar {
  readonly #cookies = new Map<string, string>();
  /** By the URL of a form application. */
  readonly #states = new Map<string, string>();

  async visit(request: GoldenRequest, ask: (request: GoldenRequest) => Promise<Answer>): Promise<Answer> {
    const headers = new Headers(request.headers);
    if (this.#cookies.size > 0 && !headers.has('cookie')) headers.set('cookie', [...this.#cookies.values()].join('; '));
    const state = this.#states.get(request.url);
    const continues = state !== undefined && methodOf(request) === 'POST' && !/(^|&)_state=/.test(request.body ?? '');
    const body = continues ? `_state=${state}&${request.body ?? ''}` : request.body;
    const answer = await ask({ ...request, body, headers: Object.fromEntries(headers) });
    const [, , key, step] = FORM_STATE.exec(answer.body) ?? [];
    if (key) this.#states.set(request.url, key + step);
    for (const [header, value] of answer.headers) {
      const [pair = '', name, content] = (header === 'set-cookie' && /^([^=;]+)=([^;]*)/.exec(value)) || [];
      if (name === undefined) continue;
      if (content === '' || /;\s*max-age=(0|-)/i.test(value)) this.#cookies.delete(name);
      else this.#cookies.set(name, pair);
    }
    return answer;
  }
}

export async function askSite(site: Site, origin: string, request: GoldenRequest): Promise<Answer> {
  const init = { method: methodOf(request), headers: headersOf(request), body: request.body };
  if (request.skipsRules) {
    const { status, headers, body } = await site.render(origin + request.url, init);
    return answerOf(status, pairsOf(headers), Buffer.from(body).toString('latin1'), origin);
  }
  const response = await site.fetch(new Request(origin + request.url, init));
  const body = Buffer.from(await response.arrayBuffer()).toString('latin1');
  return answerOf(response.status, [...response.headers], body, origin);
}

/** Not with `fetch`, whose own headers, such as User-Agent, a page could print. */
export async function askServer(origin: string, request: GoldenRequest): Promise<Answer> {
  const url = new URL(origin + request.url);
  const options = { method: methodOf(request), headers: headersOf(request), signal: AbortSignal.timeout(TIMEOUT_MS) };
  try {
    const sent = (url.protocol === 'https:' ? https : http).request(url, { ...options, agent: false });
    const [response] = (await once(sent.end(request.body), 'response')) as [IncomingMessage];
    const body = Buffer.concat((await response.toArray()) as Buffer[]).toString('latin1');
    return answerOf(response.statusCode ?? 0, pairsOf(response.headers), body, origin);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reason = code === 'ABORT_ERR' ? `nothing came for ${TIMEOUT_MS / 1000} seconds` : (code ?? message);
    throw new UsageError(`The old server gave no whole answer for ${url.href}: ${reason}.`);
  }
}

export function originOf(address: string): string {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.href !== `${url.origin}/`)
    throw new UsageError(`${address} is not the address of a server's root, such as https://old.example.org.`);
  return url.origin;
}

function headersOf({ headers, body }: GoldenRequest): Record<string, string> {
  const form = body !== undefined && {
    'content-type': 'application/x-www-form-urlencoded',
    'content-length': String(Buffer.byteLength(body)),
  };
  return { ...form, ...Object.fromEntries(new Headers(headers)) };
}

function pairsOf(headers: Readonly<Record<string, string | string[] | undefined>>): Answer['headers'] {
  return Object.entries(headers).flatMap(([name, values = []]) =>
    [values].flat().map((value) => [name, value] as const),
  );
}

/** A redirect within the site means the same with and without the server's address. */
function answerOf(status: number, headers: Answer['headers'], body: string, origin: string): Answer {
  const relative = (location: string): string =>
    location.startsWith(`${origin}/`) ? location.slice(origin.length) : location;
  return {
    status,
    headers: headers.map(([name, value]) => [name, name === 'location' ? relative(value) : value]),
    body,
  };
}
