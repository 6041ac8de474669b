// Proves an export: each address must bring a browser to what the old server sent, whatever redirects and names lie between.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodePath, splitQuery } from '../../text/urls.js';
import { fromUnicode } from '../../text/bytes.js';
import type { DialectChoice } from '../../project/files/detect.js';
import { serverFor } from '../../project/load/open-site.js';
import { Project } from '../../project/project.js';
import { UsageError } from '../../project/usage-error.js';
import { readExportRecord } from '../export/export-folder.js';
import { type ExportSettings, projectFor, withPlan } from '../export/export-site.js';
import type { Plan } from '../export/plan.js';
import type { Rendering } from '../export/rendering.js';
import { MAX_HOPS } from '../export/routes/router.js';
import { targetOfRedirectingPage } from '../export/stand-ins.js';
import { type Answer, comparable, compileMasks } from './answers.js';
import { askServer, askSite, originOf } from './clients.js';
import { readAnswer, readRecording } from './recording.js';
import { readRequests } from './request-files.js';
import { checkRequests, methodOf, urlOf } from './requests.js';
import type { GoldenOptions, GoldenResult } from './run.js';

export interface ExportProof {
  results: GoldenResult[];
  dialect: DialectChoice;
  /** How many requests were not made, since the export had said that it cannot answer them. */
  excused: number;
}

type Ask = (url: string) => Promise<Answer>;
type Options = ExportSettings & Pick<GoldenOptions, 'golden' | 'against' | 'requests' | 'masks' | 'update'>;

const NOT_PUBLISHED: Answer = { status: 404, headers: [], body: '' };
/** No two runs of such a page need be the same. */
const UNREPEATABLE = /^(clock|random|hook|service)$/;

/** With `against`, that host is asked. Otherwise the files in `folder` answer, under the rules that were written for the host. */
export async function proveExport(root: string, folder: string, options: Options): Promise<ExportProof> {
  if (options.update) throw new UsageError('--export compares, and does not go with --update.');
  const record = readExportRecord(folder);
  if (!record) throw new UsageError(`${folder} is not an export. Make one with: ssic export ${root} -o ${folder}`);
  const stored = (record.settings ?? { html: record.names.includes('redirects.nginx.conf') }) as ExportSettings;
  const settings = { ...options, ...stored, ...(stored.now && { now: new Date(stored.now) }) };
  return withPlan(projectFor(root, settings), settings, async (plan, site) => {
    const { old } = plan;
    const server = serverFor(new Project(root, settings), { ...settings, log: () => {} });
    try {
      const live: Ask = (url) => askSite(server, old.origin, { url });
      const { results, excused } = await compare(plan, site, folder, live, options);
      return {
        results: [...results, ...(options.against ? [] : ownFiles(plan, folder))],
        dialect: site.project.dialect,
        excused,
      };
    } finally {
      await server.close();
    }
  });
}

async function compare(
  plan: Plan,
  site: Rendering,
  folder: string,
  live: Ask,
  options: Options,
): Promise<Omit<ExportProof, 'dialect'>> {
  const { golden, against, requests } = options;
  const { selection, contents, router, old } = plan;
  const recording = readRecording(golden);
  const masks = compileMasks(options.masks ?? recording?.masks ?? []);
  const needsOf = (url: string): readonly string[] =>
    site.pages.get(old.ask(pathIn(url)).file?.path ?? '')?.needs ?? [];
  // What ssic itself recorded has made-up times, so only the old server's answers stand above those of the templates.
  const steps = recording?.source === 'server' ? recording.steps : [];
  const recorded = new Map(steps.filter(({ request }) => isPlain(request)).map((step) => [step.request.url, step]));
  const askOld: Ask = async (url) => {
    const [path, step] = [old.ask(pathIn(url)).file?.path ?? '', recorded.get(url)];
    const winner = selection.superseded.get(path);
    if (winner) return askOld(urlOf(winner));
    // A page that varies is not run again: it could store data or send mail.
    const frozen = needsOf(url).length > 0 ? site.pages.get(path) : undefined;
    const answer = frozen
      ? { status: frozen.status, headers: [], body: frozen.body().toString('latin1') }
      : (step && readAnswer(golden, step)) || (await live(url));
    const file = answer.status === 200 ? site.project.files.find(path) : undefined;
    return file
      ? { ...answer, body: contents.convert(file, Buffer.from(answer.body, 'latin1')).toString('latin1') }
      : answer;
  };
  const askNew: Ask = against
    ? (url) => askServer(originOf(against), { url })
    : async (url) => answerOf(plan, folder, url);

  const listed =
    typeof requests === 'string'
      ? readRequests(requests)
      : checkRequests(
          requests ?? recording?.steps.filter(({ isListed }) => isListed).map(({ request }) => request) ?? [],
          'The list',
        );
  const reasons = new Map(selection.leftOut.map(({ file, reason }) => [`/${fromUnicode(file)}`, reason]));
  const paths = [...site.files.map(({ path }) => path), ...plan.folders, ...plan.ruled];
  const urls = new Set([...paths.map(urlOf), ...listed.filter(isPlain).map(({ url }) => url)]);
  const results: GoldenResult[] = [];
  let excused = listed.filter((request) => !isPlain(request)).length;
  for (const url of urls) {
    const path = pathIn(url);
    const reason = reasons.get(old.ask(path).file?.path ?? path);
    if (reason === 'fragment') continue;
    if (plan.isLost(path) || (url.includes('?') && needsOf(url).length > 0)) {
      excused++;
      continue;
    }
    const isSecret = reason === 'protected' || reason === 'program' || reason === 'excluded';
    if (isSecret && router.routeOf(path)) continue;
    const [expected, actual] = [isSecret ? NOT_PUBLISHED : await endOf(url, askOld), await endOf(url, askNew)];
    const isVarying = needsOf(url).some((need) => UNREPEATABLE.test(need));
    const texts = comparable(
      gistOf(expected, expected, isVarying, false),
      gistOf(actual, expected, isVarying, !!against),
      { masks, isForeign: false },
    );
    results.push(resultOf(url, ...texts));
  }
  return { results, excused };
}

/** The host's rules, and the files that stand in for rules, must be those that the site calls for today. */
function ownFiles({ files }: Plan, folder: string): GoldenResult[] {
  return files
    .filter(({ source }) => !source)
    .map(({ path, body }) =>
      resultOf(`the file ${path.slice(1)}`, body?.().toString('latin1') ?? '', textAt(folder, path) ?? '(missing)'),
    );
}

/** A file that the plan lacks still answers, so that one which should not be there is found. */
function answerOf({ router }: Plan, folder: string, url: string): Answer {
  const path = pathIn(url);
  const { status, location, file = status === 404 ? path : undefined } = router.answer(path);
  if (location !== undefined) return { status, headers: [['location', location]], body: '' };
  const body = file === undefined ? undefined : textAt(folder, file);
  return body === undefined
    ? { ...NOT_PUBLISHED, ...(status !== 200 && { status }) }
    : { status: 200, headers: [], body };
}

/** The answer that a browser ends with, or the redirect by which it leaves the site. */
async function endOf(start: string, ask: Ask): Promise<Answer> {
  let url = start;
  for (let hops = 0; hops < MAX_HOPS; hops++) {
    const answer = await ask(url);
    const location = answer.headers.find(([name]) => name === 'location')?.[1] ?? targetOfRedirectingPage(answer.body);
    if (location === undefined) return answer;
    if (!location.startsWith('/')) return { status: 302, headers: [['location', location]], body: '' };
    url = location.replace(/#.*/s, '');
  }
  return { status: 508, headers: [], body: 'The redirects go in a circle.' };
}

/** What must be the same on any host. Each words its own refusals, and an export has none but "not found". */
function gistOf({ status, headers, body }: Answer, expected: Answer, isVarying: boolean, checksType: boolean): Answer {
  if (status >= 401 && status <= 404) return NOT_PUBLISHED;
  const isHtml = (each: Answer['headers']): boolean =>
    each.some(([name, value]) => name === 'content-type' && /^text\/html/i.test(value));
  const isMistyped = checksType && status === 200 && isHtml(expected.headers) && !isHtml(headers);
  return {
    status,
    headers: headers.filter(([name]) => name === 'location' || (name === 'content-type' && isMistyped)),
    body: (status === 200 && !isVarying) || status === 508 ? body : '',
  };
}

function resultOf(name: string, expected: string, actual: string): GoldenResult {
  // A whole site's bytes need not stay in memory.
  return expected === actual
    ? { name, outcome: 'same', expected: '', actual: '' }
    : { name, outcome: 'different', expected, actual };
}

function isPlain(request: Parameters<typeof methodOf>[0]): boolean {
  return methodOf(request) === 'GET' && !request.headers && !request.skipsRules;
}

function pathIn(url: string): string {
  const { path } = splitQuery(url);
  return decodePath(path) ?? path;
}

function textAt(folder: string, path: string): string | undefined {
  try {
    return readFileSync(Buffer.concat([Buffer.from(join(folder, '.')), Buffer.from(path, 'latin1')]), 'latin1');
  } catch {
    // It is missing, or a folder.
    return undefined;
  }
}
