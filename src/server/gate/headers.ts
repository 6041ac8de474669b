import { nameOf } from '../../text/urls.js';
import { httpDate } from '../dates.js';
import type { Reply } from '../reply.js';
import { type Answer, Evaluation, withCaptures } from './expressions.js';
import type { Passage } from './passage.js';
import { escapePath } from './redirects.js';
import type { HeaderRule, Regex } from './rules.js';

/** The lines of each header, by its name in lower case. */
type Table = Map<string, readonly string[]>;

/** A reply with the headers that the rules give it. The server's own words get only those of `Header always`. */
export function withHeaders(reply: Reply, passage: Passage): Reply {
  const { rules, journey, type = rules.type } = passage;
  const { status, isStandard } = reply;
  const isUncompressed = passage.variables['no-gzip'] !== undefined;
  const addsNothing = !rules.headers && !rules.expiresActive && journey.vary.size + journey.cookies.size === 0;
  if (addsNothing && !type && !passage.isNegotiated && !isUncompressed) return reply;

  // As in Apache, a line edits only one of two tables, and the reply has both.
  const [usual, always] = [tableOf(reply.headers), new Map() as Table];
  if (journey.cookies.size > 0) always.set('set-cookie', [...journey.cookies.values()]);
  if (type && !isStandard && status !== 304) usual.set('content-type', [safe(type)]);
  if (passage.isNegotiated && status < 300) usual.set('content-location', [escapePath(nameOf(passage.name))]);
  if (rules.expiresActive && status < 400) addExpiry(usual, passage);
  const answer: Answer = { status, header: (name) => (usual.get(name) ?? always.get(name))?.[0] };
  passage.headersRead = [];
  for (const rule of rules.headers?.filter(({ isAlways }) => isAlways) ?? [])
    edit(/^content-type$/i.test(rule.name) && !isStandard ? usual : always, rule, passage, answer);
  for (const rule of isStandard ? [] : (rules.headers ?? [])) if (!rule.isAlways) edit(usual, rule, passage, answer);
  passage.varyByHeadersRead();

  for (const [name, lines] of always) usual.set(name, [...lines, ...(usual.get(name) ?? [])]);
  const vary = [...(isStandard ? [] : journey.vary), ...(usual.get('vary') ?? []).flatMap(tokensOf)];
  if (vary.length > 0)
    usual.set('vary', [[...new Map(vary.map((name) => [name.toLowerCase(), name])).values()].join(',')]);
  const cookies = usual.get('set-cookie');
  usual.delete('set-cookie');
  return { ...reply, headers: recordOf(usual), ...(cookies && { cookies }), ...(isUncompressed && { isUncompressed }) };
}

/** Applies the lines of `RequestHeader`. */
export function editRequest(passage: Passage): void {
  for (const rule of passage.rules.requestHeaders ?? []) {
    const table = tableOf(passage.visit.headers);
    edit(table, rule, passage);
    passage.visit = { ...passage.visit, headers: recordOf(table) };
  }
}

function edit(table: Table, rule: HeaderRule, passage: Passage, answer?: Answer): void {
  const { action, pattern, variable, when } = rule;
  const evaluation = new Evaluation(passage, answer);
  if ((variable !== undefined && !passage.has(variable)) || (when && !evaluation.holds(when))) return;
  const [name, value] = [rule.name.toLowerCase(), safe(evaluation.text(rule.value ?? ''))];
  const lines = table.get(name) ?? [];
  const [first, ...rest] = lines;
  if (action === 'unset') table.delete(name);
  else if (action === 'echo') {
    for (const [sent, values] of tableOf(passage.visit.headers))
      if (pattern?.exec(sent) && !isOfTransport(sent)) table.set(sent, [...(table.get(sent) ?? []), ...values]);
  } else if (pattern) {
    if (first !== undefined)
      table.set(
        name,
        lines.map((line) => replace(line, pattern, value, action === 'edit*')),
      );
  } else if (action === 'set' || first === undefined) table.set(name, [value]);
  else if (action === 'add') table.set(name, [...lines, value]);
  else if (action === 'append' || (action === 'merge' && !tokensOf(first).includes(value)))
    table.set(name, [`${first}, ${value}`, ...rest]);
}

/** Those that say where a message ends, which only the host may set. */
export function isOfTransport(name: string): boolean {
  return /^(connection|content-length|keep-alive|transfer-encoding)$/i.test(name);
}

function replace(line: string, pattern: Regex, replacement: string, isEverywhere: boolean): string {
  let [done, rest] = ['', line];
  for (let match = pattern.exec(rest); match; match = pattern.exec(rest)) {
    const end = match.index + (match[0]?.length ?? 0);
    [done, rest] = [done + rest.slice(0, match.index) + withCaptures(replacement, match), rest.slice(end)];
    if (!isEverywhere || end === 0 || rest === '') break;
  }
  return done + rest;
}

function addExpiry(table: Table, passage: Passage): void {
  const { rules, file, reply } = passage;
  // A redirect counts as the HTML that Apache sends with it, and a 304 as the file that it stands for.
  const given = reply ? 'text/html' : (table.get('content-type')?.[0] ?? file?.type ?? '');
  const type = given.replace(/\s*;.*/, '').toLowerCase();
  const lifetime = [type, type.replace(/\/.*/, '/*'), '*']
    .map((key) => rules.expires?.[key])
    .find((each) => each?.since);
  const now = passage.now();
  const start = lifetime?.since === 'access' ? now : file?.modified;
  if (!lifetime || start === undefined || table.has('expires')) return;
  const end = Math.max(start + lifetime.seconds, now);
  table.set('cache-control', [...(table.get('cache-control') ?? []), `max-age=${end - now}`]);
  table.set('expires', [httpDate(end)]);
}

/** A visitor's text cannot end a header's line. */
function safe(value: string): string {
  return value.replace(/[\0-\x08\n-\x1f\x7f]/g, ' ');
}

function tokensOf(line: string): string[] {
  return (line.match(/(?:"[^"]*"|[^,])+/g) ?? []).map((token) => token.trim());
}

function tableOf(headers: Passage['visit']['headers']): Table {
  return new Map(
    Object.entries(headers).flatMap(([name, value]) => (value === undefined ? [] : [[name, [value].flat()]])),
  );
}

function recordOf(table: Table): Record<string, string> {
  return Object.fromEntries(Array.from(table, ([name, lines]) => [name, lines.join(', ')]));
}
