import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { readRecording } from '../../test/recording.js';
import { failureLines } from '../../test/failures.js';
import { readRequests } from '../../test/request-files.js';
import { type GoldenRequest, testedPagesOf, urlOf } from '../../test/requests.js';
import { type GoldenOptions, type GoldenResult, type Subject, runGolden } from '../../test/run.js';
import type { MigratedProject } from './migrated-project.js';

export const REQUESTS = 'golden/requests.json';
const UPDATE = 'If you meant this, run: npm run test:update';

/** A test for each response that is the same, and one that fails for all the others, with equal differences shown once. */
export async function testProject(project: MigratedProject): Promise<boolean> {
  const { test } = await import('node:test');
  const { subject, options } = goldenOf(project);
  const recording = readRecording(options.golden);
  if (!recording && subject.pages?.length === 0) return true;
  const own = options.requests ?? [];
  const pastRules = (recording?.steps ?? [])
    .map(({ request }) => request)
    .filter((request) => request.skipsRules && !own.some((each) => isDeepStrictEqual(each, request)));
  const { results } = await runGolden(subject, { ...options, requests: options.requests && [...own, ...pastRules] });
  const failed = results.filter(({ outcome }) => outcome !== 'same');
  for (const { name } of results.filter(({ outcome }) => outcome === 'same')) await test(name);
  if (failed.length === 0) return true;
  await test(`${failed.length} of ${results.length} responses are not as recorded`, () => {
    throw Object.assign(new Error(`See above. ${UPDATE}`), { stack: '' });
  });
  console.log(failureLines(results).join('\n'));
  return false;
}

export async function updateProject(project: MigratedProject): Promise<boolean> {
  const { subject, options } = goldenOf(project);
  const results = await recordGolden(subject, options);
  const count = (wanted: GoldenResult['outcome']): number => results.filter(({ outcome }) => outcome === wanted).length;
  console.log(`Recorded ${results.length} in golden/: ${count('new')} new, ${count('different')} changed.`);
  return true;
}

/** Records each page and the listed requests. A page behind a password or a redirect is also recorded past those rules. */
export async function recordGolden(subject: Subject, options: GoldenOptions): Promise<GoldenResult[]> {
  const { results, played } = await runGolden(subject, { ...options, update: true });
  const listed = played.steps.filter(({ isListed }) => isListed).map(({ request }) => request);
  const pastRules = played.steps
    .filter(({ isListed }, index) => !isListed && /^[34]/.test(results[index]?.actual ?? ''))
    .map(({ request }) => ({ ...request, skipsRules: true }))
    .filter((request) => !listed.some((each) => isDeepStrictEqual(each, request)));
  if (pastRules.length === 0) return results;
  const again = await runGolden(subject, { ...options, update: true, requests: [...listed, ...pastRules] });
  return [...results, ...again.results.slice(results.length)];
}

/** Programs that have no URL are tested too. Like the pages, they get a scratch copy of the data. */
export function subjectOfProject(project: MigratedProject): Subject {
  return {
    pages: testedPagesOf(project.manifest().files).map(({ path }) => urlOf(path)),
    under: () => (options) => project.open(project.manifest(options.now), options),
  };
}

function goldenOf(project: MigratedProject): {
  subject: Subject;
  options: Omit<GoldenOptions, 'requests'> & { requests?: GoldenRequest[] };
} {
  const present = (name: string): string | undefined =>
    existsSync(join(project.root, name)) ? join(project.root, name) : undefined;
  const list = present(REQUESTS);
  return {
    subject: subjectOfProject(project),
    options: {
      golden: join(project.root, 'golden'),
      data: present('golden/data'),
      requests: list === undefined ? undefined : readRequests(list),
    },
  };
}
