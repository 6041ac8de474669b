import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { contentsOf } from '../../project/files/contents.js';
import { objectPagesOf } from '../../runtime/firstclass/objects.js';
import type { PinnedProject } from '../../project/pinned-project.js';
import { findPage } from '../../runtime/core/files.js';
import { percentDecode, splitQuery } from '../../text/urls.js';
import { readRecording } from '../test/recording.js';
import { readRequests } from '../test/request-files.js';
import { checkRequests, urlOf } from '../test/requests.js';
import { type GoldenOptions, runGolden } from '../test/run.js';
import { subjectOf } from '../test/test-site.js';
import { REQUESTS, recordGolden } from './kit/golden.js';
import { loadProject } from './load-project.js';
import type { Plan } from './plan.js';
import { writeAll } from './project-folder.js';

export type ProofOptions = Pick<GoldenOptions, 'requests' | 'masks' | 'data' | 'now' | 'timeZone' | 'seed'>;

/** A request to which the project does not give the recorded answer. */
export interface Difference {
  readonly name: string;
  /** The files that ran for it, the requested one first. */
  readonly paths: readonly string[];
}

/**
 * Records the golden files from the templates, and so independently of the new code. The site's own recording supplies
 * further requests. It gives the number of responses.
 */
export async function record(
  stage: string,
  project: PinnedProject,
  { modules, roles }: Plan,
  folders: readonly string[],
  options: ProofOptions,
): Promise<number> {
  const own = readRecording(join(project.root, '.golden'));
  const inherited = own?.steps
    .filter(({ isListed, request }) => isListed && folders.some((folder) => request.url.startsWith(urlOf(folder))))
    .map(({ request }) => request);
  const { requests: given = inherited ?? [], masks = own?.masks, data } = options;
  const requests = typeof given === 'string' ? readRequests(given) : checkRequests(given, 'The list');
  const migrated = new Set(modules.filter(({ path }) => roles.get(path) !== 'shared').map(({ path }) => urlOf(path)));
  // A FirstClass message has no module of its own, and moves with the templates that show it.
  if (modules.some(({ path }) => project.files.find(path)?.isInSet))
    for (const { path } of objectPagesOf(contentsOf(project.folder).files)) migrated.add(urlOf(path));
  const subject = subjectOf(project);
  const pages = subject.pages?.filter((url) => migrated.has(url)) ?? [];
  const golden = join(stage, 'golden');
  const rows = requests.map(
    (request) => `  ${JSON.stringify(Object.keys(request).length > 1 ? request : request.url)}`,
  );
  writeAll(stage, {
    [REQUESTS]: `// Requests to test beside a GET of each page, such as "/find.html?q=tea" or { "url": "/join.html", "body": "name=Ann" }.
[\n${rows.join(',\n')}${rows.length > 0 ? '\n' : ''}]\n`,
  });
  if (pages.length + requests.length === 0) return 0;
  const results = await recordGolden(
    { ...subject, pages, keepsFileTimes: true },
    { ...options, golden, requests, masks },
  );
  if (data !== undefined) cpSync(data, join(golden, 'data'), { recursive: true, dereference: true });
  return results.length;
}

/** Plays the recording to the project's own code. */
export async function differencesIn(stage: string, plan: Plan, { data }: ProofOptions): Promise<Difference[]> {
  const golden = join(stage, 'golden');
  if (!readRecording(golden)) return [];
  const { project, unload } = await loadProject(stage);
  try {
    const { results, played } = await runGolden(
      { under: () => (options) => project.open(project.manifest(options.now), options) },
      { golden, data },
    );
    return results.flatMap(({ name, outcome }, index) =>
      outcome === 'same' ? [] : [{ name, paths: filesRunBy(played.steps[index]?.request.url ?? '/', plan) }],
    );
  } finally {
    unload();
  }
}

function filesRunBy(url: string, { project, includes }: Plan): string[] {
  const entry = findPage(project.files, percentDecode(splitQuery(url).path));
  const paths = new Set(entry ? [entry.path] : []);
  // A set's iterator also visits what is added on the way.
  for (const path of paths) for (const included of includes.get(path) ?? []) paths.add(included);
  return [...paths];
}
