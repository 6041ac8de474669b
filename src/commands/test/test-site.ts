import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { type Branch, BranchProject } from './branches.js';
import { serverFor } from '../../project/load/open-site.js';
import { realPathOfFuture } from '../../host/unserved.js';
import { PinnedProject } from '../../project/pinned-project.js';
import type { CompileOptions } from '../../project/project.js';
import type { DialectChoice } from '../../project/files/detect.js';
import { UsageError } from '../../project/usage-error.js';
import type { Origins } from './groups.js';
import { OriginProject } from './origins.js';
import { type SiteFactory, play } from './player.js';
import type { Conditions } from './recording.js';
import { testedPagesOf, urlOf } from './requests.js';
import { type GoldenOptions, type GoldenResult, type Subject, runGolden } from './run.js';

export interface TestOptions extends CompileOptions, Omit<GoldenOptions, 'golden'> {
  /** By default `.golden` in the site, which is never served. */
  golden?: string;
  /** `false` saves the second run, which finds the branches that no request reached. */
  coverage?: boolean;
}

export interface TestReport {
  results: GoldenResult[];
  /** Each branch of the site's templates, unless `coverage` is off. */
  branches: Branch[];
  golden: string;
  dialect: DialectChoice;
}

/** Compares a source folder with its golden files or with the old server, or records. */
export async function testSite(root: string, options: TestOptions = {}): Promise<TestReport> {
  return (await runTests(root, options)).report;
}

/** The same, with a way to find what printed the differences. That takes one more run. */
export async function runTests(
  root: string,
  options: TestOptions,
): Promise<{ report: TestReport; findOrigins: () => Promise<Origins> }> {
  const { golden = join(root, '.golden'), coverage = true } = options;
  const project = new PinnedProject(root, options);
  checkNotServed(root, golden);
  const { results, played } = await runGolden(subjectOf(project), { ...options, golden });
  let branches: Branch[] = [];
  if (coverage) {
    // A run of its own, so that what is compared is the very code that would be deployed.
    const watched = new BranchProject(root, options);
    const open = factoryOf(watched, played);
    await play((run) => open({ ...run, log: watched.hear }), played.steps, played, options);
    branches = watched.branches();
  }

  async function findOrigins(): Promise<Origins> {
    // What a program prints can depend on what earlier requests have stored.
    const hasState = ['bee', 'fcbasic'].includes(project.dialect.name);
    const isWanted = (_: unknown, index: number): boolean => hasState || results[index]?.outcome === 'different';
    const traced = new OriginProject(root, options);
    pinTimes(traced, played);
    await play(traced.open, played.steps.filter(isWanted), played, options);
    return traced.originsFor(results.filter(isWanted));
  }

  return { report: { results, branches, golden, dialect: project.dialect }, findOrigins };
}

export function subjectOf(project: PinnedProject): Subject {
  const entries = [...project.folder.walk((path) => !path.endsWith('/node_modules'))];
  const files = entries.flatMap((entry) => (entry.kind === 'file' ? [entry.file] : []));
  return {
    pages: testedPagesOf(files).map(({ path }) => urlOf(path)),
    timeZone: project.settings.timeZone,
    fileTimes: () =>
      Object.fromEntries(
        entries.flatMap((entry) =>
          entry.kind === 'skipped' ? [] : [[entry.path, (entry.kind === 'file' ? entry.file : entry.stat).modified]],
        ),
      ),
    under: (conditions) => factoryOf(project, conditions),
  };
}

/** Throws if what is written to `path` would become a part of the site. */
export function checkNotServed(root: string, path: string): void {
  const inner = relative(realPathOfFuture(resolve(root)), realPathOfFuture(resolve(path)));
  if (!isAbsolute(inner) && !inner.split(sep).some((name) => name.startsWith('.')))
    throw new UsageError(`${path} is inside the site. Choose a place outside it, or a name that starts with a dot.`);
}

function factoryOf(project: PinnedProject, conditions: Conditions): SiteFactory {
  pinTimes(project, conditions);
  return (options) => serverFor(project, options);
}

function pinTimes(project: PinnedProject, { fileTimes, now }: Conditions): void {
  project.timeOf = (path) => fileTimes[path] ?? Math.floor(Date.parse(now) / 1000);
}
