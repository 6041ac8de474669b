import { type Fallback, type Files, type SiteFile, type Template, findPage } from '../runtime/core/files.js';
import type { Memory } from '../runtime/core/memory.js';
import { PageContext } from '../runtime/core/page.js';
import { percentEncode } from '../text/urls.js';
import { type Visit, headerOf } from '../runtime/core/visit.js';
import type { Claim, Overlay, Settings, World } from '../runtime/core/world.js';
import type { Page, RenderInit, RunOptions, Site } from './api.js';
import { BodyReader, type Refusal } from './bodies.js';
import { type Content, type EtagPart, fileReply, shortReply } from './conditional.js';
import { httpDate } from './dates.js';
import { problemOf } from './failures.js';
import type { Gate, Inside } from './gate/gate.js';
import { Outcomes, ROOM_BYTES } from './outcomes.js';
import { type Reply, bytesOf, hasBody, statusReply, withBytes } from './reply.js';
import { runPage } from './run-page.js';
import { pathOf, postOf, visitOf } from './visits.js';

/** A site's files, with the content of those that are sent as they stand. */
export interface Store extends Files {
  readonly extensions?: World['extensions'];
  readonly ports?: World['ports'];
  /** Asked for when a file is missing. The first that answers wins. */
  readonly fallbacks?: () => readonly Fallback[];
  readonly overlay?: Overlay;
  readonly hooks?: World['hooks'];
  /** The site's .htaccess rules. */
  readonly gate?: Gate;
  /** Without it, `limits.memoryBytes` is not enforced. */
  readonly memory?: Memory;
  /** `false` for a host that asks for each page once, and for pages that people edit. */
  readonly keepsReplies?: boolean;
  read(file: SiteFile): Content;
}

const METHODS = ['GET', 'HEAD', 'POST', 'OPTIONS'];
/** An encoded slash or NUL is well formed, but no file has it in its name. */
const NO_FILE_NAME = /^[^?]*%(2f|00)/i;
const ALLOWED = { allow: METHODS.join(', ') };
const OPTIONS: Reply = {
  status: 200,
  headers: { ...ALLOWED, 'content-length': '0' },
  body: new Uint8Array(),
  diagnostics: [],
};

/** A compiled site as a web server, on any engine that has `Request` and `Response`. */
export class Server implements Site {
  readonly #store: Store;
  readonly #world: World;
  readonly #inside: Inside;
  readonly #clientAddress: RunOptions['clientAddress'];
  /** By the path of each page that has run. */
  readonly #outcomes = new Map<string, Outcomes>();
  #room = { bytes: ROOM_BYTES };
  readonly #onDiagnostic: RunOptions['onDiagnostic'];
  readonly #bodies: BodyReader;

  constructor(
    store: Store,
    settings: Settings,
    {
      now,
      timeZone = settings.timeZone,
      seed,
      log = console.error,
      firstClassTag,
      firstClassStore,
      clientAddress,
      onDiagnostic,
    }: RunOptions,
  ) {
    // A wrong name should fail here, and not in each page that prints a date.
    if (timeZone !== undefined && timeZone !== 'UTC') Intl.DateTimeFormat('en', { timeZone });
    this.#store = store;
    this.#inside = {
      files: store,
      documentRoot: settings.documentRoot,
      now: now?.getTime(),
      timeZone,
      hasOverlay: store.overlay !== undefined,
      route: (visit, etag) => this.#route(visit, etag),
    };
    this.#clientAddress = clientAddress;
    this.#onDiagnostic = onDiagnostic;
    this.#bodies = new BodyReader(settings.limits, () => this.#interrupt());
    this.#world = {
      files: store,
      extensions: store.extensions,
      ports: store.ports,
      hooks: store.hooks,
      meter: store.memory && { memory: store.memory, user: undefined, isLittered: false },
      settings,
      now: now?.getTime(),
      timeZone,
      seed,
      log,
      firstClassTag,
      firstClassStore,
    };
  }

  // These two are properties, so that they can be handed on without their object.
  readonly render = async (url: string, init?: RenderInit): Promise<Page> => {
    const isPost = init?.body !== undefined && init.body !== null;
    const visit = isPost ? await postOf(url, init) : visitOf(url, init?.method?.toUpperCase(), init?.headers);
    const refusal = this.#bodies.refusalOf(visit.body?.length ?? 0);
    const addressed = this.#addressed(visit);
    const answer = refusal
      ? this.#refuse(visit, refusal)
      : this.#route(this.#store.gate?.withVariables(addressed, this.#inside) ?? addressed);
    const reply = answer instanceof Promise ? await answer : answer;
    const bytes = bytesOf(reply);
    const body = bytes instanceof Promise ? await bytes : bytes;
    return { status: reply.status, headers: { ...reply.headers }, body, diagnostics: reply.diagnostics.slice() };
  };

  readonly fetch = async (request: Request): Promise<Response> =>
    responseOf(await this.replyTo(request), request.method);

  /** `fetch`, for a host that has more to do to the reply. */
  async replyTo(request: Request): Promise<Reply> {
    const { url, method, headers } = request;
    const remoteAddress = this.#clientAddress?.(request);
    const visit = {
      ...visitOf(url, method, headers),
      ...(remoteAddress ? { remoteAddress } : { isAddressUnknown: true }),
    };
    const reply = await (method === 'POST' ? this.answerPost(visit, request.body) : this.answer(visit));
    for (const diagnostic of reply.diagnostics) this.#onDiagnostic?.(diagnostic);
    return reply;
  }

  /** `fetch` without the cost of its classes, for a host that has the request's parts at hand. It waits only if the page does. */
  answer(visit: Visit): Reply | Promise<Reply> {
    if (!METHODS.includes(visit.method)) return statusReply(405, ALLOWED);
    const { gate } = this.#store;
    return gate ? gate.answer(this.#addressed(visit), this.#inside) : this.#route(this.#addressed(visit));
  }

  /** The same for a request whose body is still to be read. */
  async answerPost(visit: Visit, chunks: AsyncIterable<Uint8Array> | null): Promise<Reply> {
    const body = this.#bodies.refusalOf(Number(headerOf(visit, 'content-length'))) ?? (await this.#bodies.read(chunks));
    return typeof body === 'string' ? this.answer({ ...visit, body }) : this.#refuse(visit, body);
  }

  close(): Promise<void> {
    this.#outcomes.clear();
    this.#room = { bytes: ROOM_BYTES };
    return this.#store.ports?.close() ?? Promise.resolve();
  }

  #refuse(visit: Visit, { status, problem }: Refusal): Reply {
    // A visitor must not be able to fill the log with paths that do not exist.
    const path = findPage(this.#store, pathOf(visit) ?? '/')?.path ?? '/.';
    return statusReply(status, { connection: 'close' }, problem ? [{ ...problem, path, place: '1:1' }] : []);
  }

  /** No page that is waiting is charged with the memory of what the server does next. */
  #interrupt(): void {
    if (this.#world.meter) this.#world.meter.user = undefined;
  }

  #addressed(visit: Visit): Visit {
    const { address } = this.#world.settings;
    return address ? { ...visit, scheme: address.scheme, headers: { ...visit.headers, host: address.host } } : visit;
  }

  #route(visit: Visit, etag?: readonly EtagPart[]): Reply | Promise<Reply> {
    this.#interrupt();
    const path = visit.path ?? pathOf(visit);
    if (visit.method === 'OPTIONS') return OPTIONS;
    if (path === undefined) return statusReply(NO_FILE_NAME.test(visit.target) ? 404 : 400);
    if (!this.#store.overlay) return this.#routeToFile(path, visit, etag);
    const settle = (claim: Claim): Reply | Promise<Reply> => {
      if (claim === 'missing') return statusReply(404);
      return claim ? this.#run(claim.file, visit, claim.template) : this.#routeToFile(path, visit, etag);
    };
    const claim = this.#store.overlay(path, this.#world);
    return claim instanceof Promise ? claim.then(settle) : settle(claim);
  }

  #routeToFile(path: string, visit: Visit, etag?: readonly EtagPart[]): Reply | Promise<Reply> {
    const known = this.#outcomes.get(path);
    if (known) return this.#answerPage(known, visit);
    const file = findPage(this.#store, path);
    if (file?.kind === 'template' || file?.kind === 'script') {
      if (this.#store.keepsReplies === false)
        return unchangedReply(file, visit) ?? this.#run(file, visit, this.#runEntry);
      const outcomes = this.#outcomes.get(file.path) ?? new Outcomes(file, this.#room);
      this.#outcomes.set(file.path, outcomes);
      return this.#answerPage(outcomes, visit);
    }
    if (file) return file.kind === 'static' ? this.#send(file, visit, etag) : statusReply(403);
    const isFolder = this.#store.findFolder(path.replace(/\/?$/, '/')) !== undefined;
    if (!isFolder || path.endsWith('/'))
      return this.#fallBack(path, visit) ?? (isFolder ? { ...statusReply(403), isVacant: true } : statusReply(404));
    const query = visit.query === undefined ? '' : `?${percentEncode(visit.query, /[^!-~]/g)}`;
    return statusReply(301, { location: `${percentEncode(path, /[^\w!$&'()*+,\-./:;=@~]/g)}/${query}` });
  }

  #fallBack(path: string, visit: Visit): Reply | Promise<Reply> | undefined {
    for (const fallback of this.#store.fallbacks?.() ?? []) {
      const found = fallback(path, this.#store);
      if (found) return this.#run(found.file, visit, found.template);
    }
    return undefined;
  }

  #answerPage(outcomes: Outcomes, visit: Visit): Reply | Promise<Reply> {
    const { file } = outcomes;
    const kept = unchangedReply(file, visit) ?? outcomes.find(visit);
    return kept ?? this.#run(file, visit, this.#runEntry, outcomes, kept === null);
  }

  #run(
    file: SiteFile,
    visit: Visit,
    template: Template,
    outcomes?: Outcomes,
    isRepeat = false,
  ): Reply | Promise<Reply> {
    const page = new PageContext(this.#world, file, visit);
    const finish = (made: Reply): Reply => {
      const reply = outcomes ? outcomes.keep(page, made, isRepeat) : made;
      return visit.takesText ? reply : withBytes(reply);
    };
    const running = runPage(page, template);
    return running instanceof Promise ? running.then(finish) : finish(running);
  }

  /** Loading a page can fail too, so it is part of the run. */
  readonly #runEntry: Template = (page) => this.#store.template(page.entry.path)(page);

  #send(file: SiteFile, visit: Visit, etag: readonly EtagPart[] | undefined): Reply {
    try {
      return fileReply(file, visit, () => this.#store.read(file), etag);
    } catch (error) {
      return statusReply(500, {}, [{ ...problemOf(error), path: file.path, place: '1:1' }]);
    }
  }
}

/** `extra` is for an engine with settings of its own. */
export function responseOf({ status, headers, cookies = [], body }: Reply, method: string, extra?: object): Response {
  const content =
    method === 'HEAD' || !hasBody(status)
      ? null
      : typeof body === 'function'
        ? body()
        : (body as Uint8Array<ArrayBuffer>);
  const response = new Response(content, { ...extra, status, headers });
  for (const cookie of cookies) response.headers.append('set-cookie', cookie);
  return response;
}

/** For a visitor who has this version of a page whose time is to be trusted. */
function unchangedReply(file: SiteFile, visit: Visit): Reply | undefined {
  return file.dated === 'checked' ? shortReply(file, visit, { 'last-modified': httpDate(file.modified) }) : undefined;
}
