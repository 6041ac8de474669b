// A script in the browser calls a BEE function. The old wire format is lost; both ends are written here.

import { lowerAscii, toUnicode } from '../../../text/bytes.js';
import { formFields } from '../../core/form.js';
import { mark, plain } from '../../../text/marks.js';
import type { PageContext } from '../../core/page.js';
import { PageEnd } from '../../core/problem.js';
import { type Visit, headerOf } from '../../core/visit.js';
import { hasAccess } from '../auth/access.js';
import { Arguments } from '../flow/arguments.js';
import { commandKey, foldName } from '../values/names.js';
import { stateOf } from '../scope/state.js';
import type { Value } from '../values/table.js';
import { runOrWait } from '../flow/calls.js';
import { named, toByteText, toPortText } from './command.js';

const HEADER = 'x-bee-operation';
const OWN_ARGUMENTS = ['call', 'location', 'operation', 'connector', 'callback', 'domain', 'auth'];

const TRANSPORT = `<script>function beeCall(location, operation, fields, callback) {
  var done = function (answer) {
    var owner = window, target = window;
    callback.split('.').forEach(function (name) { owner = target; target = target && target[name]; });
    if (typeof target === 'function') target.call(owner, answer.result, answer.status, answer.message);
  };
  fetch(location, { method: 'POST', headers: { '${HEADER}': operation }, body: new URLSearchParams(fields) })
    .then(function (response) { return response.json(); })
    .then(done, function (error) { done({ result: {}, status: '1', message: String(error) }); });
}</script>`;

/**
 * In the client page it prints the transport. In the server page it answers a call, and otherwise does nothing.
 * @builtin sets acts writes throws request async
 */
export async function connector(page: PageContext, place: string, ...pairs: readonly Value[]): Promise<void> {
  page.place = place;
  const { mode = '', auth } = named(pairs);
  if (lowerAscii(plain(mode)) !== 'server') return page.write(TRANSPORT);
  const operation = page.ask((visit) => headerOf(visit, HEADER));
  if (operation === undefined) return;
  page.isRepeatable = false;
  if (!page.ask(sameOriginPost) || (auth !== undefined && !hasAccess(page, place, auth)))
    answer(page, 403, {}, '1', 'The call is not allowed.');
  const name = commandKey(operation);
  const callee = stateOf(page).functions.get(name);
  if (!callee) answer(page, 404, {}, '1', 'There is no such operation.');
  // A browser's script always sends UTF-8.
  const data = (bytes: string): string => mark(toByteText(page.world, toUnicode(bytes)));
  const fields = formFields(page).flatMap(([key, value]) =>
    /^\w+$/.test(key) && !/^(tag|this)$/.test(foldName(key)) ? [foldName(key), data(value)] : [],
  );
  const results = await runOrWait(page, callee, name, new Arguments(name, fields));
  const [status = '', message = ''] = ['status', 'message'].map((className) => results?.get(className)?.table?.get(''));
  const result = results?.get('result')?.table?.entries() ?? [];
  answer(
    page,
    200,
    Object.fromEntries(result.map((entry) => entry.map((text) => toPortText(page.world, text)))) as object,
    status,
    message,
  );
}

/**
 * Prints one statement of JavaScript, which makes a call.
 * @builtin sets acts writes throws request
 */
export function remoteCall(page: PageContext, _place: string, ...pairs: readonly Value[]): void {
  const args = named(pairs);
  const text = (bytes = ''): string => toPortText(page.world, bytes);
  const fields = Object.entries(args).flatMap(([name, value]) =>
    OWN_ARGUMENTS.includes(name) ? [] : [[name, text(value)]],
  );
  const literal = (value: string): string => `'${value.replace(/[^\w ./:=?-]/g, escapeUnit)}'`;
  const list = fields.map((field) => `[${field.map(literal).join(', ')}]`).join(', ');
  page.write(
    `beeCall(${literal(text(args.location))}, ${literal(text(args.operation ?? args.call))}, [${list}], ${literal(text(args.callback))});`,
  );
}

function answer(page: PageContext, code: number, result: object, status: string, message: string): never {
  const body = { result, status: toPortText(page.world, status), message: toPortText(page.world, message) };
  page.status = code;
  page.setHeader('content-type', 'application/json');
  page.output = JSON.stringify(body).replace(/[^ -~]|[<>&]/g, escapeUnit);
  throw new PageEnd();
}

function escapeUnit(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** A browser sends our header to another origin only after asking, and nothing here says yes. */
function sameOriginPost(visit: Visit): string | undefined {
  const origin = headerOf(visit, 'origin');
  const isOwn = origin === undefined || origin.replace(/^https?:\/\//, '') === (headerOf(visit, 'host') ?? 'localhost');
  return visit.method === 'POST' && isOwn ? 'yes' : undefined;
}
