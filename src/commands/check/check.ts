import { chmodSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { toUnicode } from '../../text/bytes.js';
import { toDiagnostics } from '../../server/reply.js';
import type { DialectChoice } from '../../project/files/detect.js';
import type { CompileOptions } from '../../project/project.js';
import { withSeverities } from '../../project/severities.js';
import { linesForDisplay } from '../../project/files/source-text.js';
import { type Survey, distinct, shown, survey } from '../../project/survey/survey.js';
import { explainWriteFailure } from '../output/write-failures.js';
import { UsageError } from '../../project/usage-error.js';
import { type Assumption, findAssumptions } from './assumptions.js';
import { findInferredRules, findLostFileTimes } from './guesses.js';
import { findPortalObject } from './portal.js';
import { findUntranslatableSql } from './sql.js';
import { type Repair, findRepairs } from './repairs.js';
import { findCycles, findHiddenIndexes, findLinkedPrograms, findUnusedFragments } from './structure.js';
import { findDeadLinks } from './dead-links.js';
import type { Finding } from './finding.js';
import { NearMisses } from './near-misses.js';
import { withReach } from './reach.js';
import { findUnescapedInput, findUnsetVariables } from './variables.js';

export interface CheckOptions extends CompileOptions {
  /** `true` applies the safe repairs, and reports on the site as it is then. `dry-run` only gives their `diff`. */
  fix?: boolean | 'dry-run';
  onProgress?: (done: number, total: number) => void;
}

/** Format 1 of a check's report. Paths are from the site's root. */
export interface CheckReport {
  version: 1;
  dialect: DialectChoice;
  /** A page with no `needs` is static. */
  pages: { file: string; needs: string[]; isProtected: boolean }[];
  fragments: string[];
  programs: { file: string; linkedFrom: string[] }[];
  includes: { from: string; to: string }[];
  /** The directives that `fix` can repair, or has repaired. The diff is given only with `fix`. */
  repairs: { count: number; files: string[]; isApplied: boolean; diff?: string };
  /** Where ssic has had to choose, as it does not know the old server's own config. */
  assumptions: Assumption[];
  diagnostics: Finding[];
}

const FINDERS = [
  findCycles,
  findLinkedPrograms,
  findHiddenIndexes,
  findUnsetVariables,
  findUnescapedInput,
  findInferredRules,
  findLostFileTimes,
  findUntranslatableSql,
  findPortalObject,
];
const [LEAD, WIDTH] = [40, 200];

/** What stands in the way of taking a site off its old server. */
export async function checkSite(root: string, { fix = false, ...options }: CheckOptions = {}): Promise<CheckReport> {
  const site = await survey(root, options);
  const { repairs, diagnostics: known } = findRepairs(site);
  const summary = {
    count: repairs.reduce((sum, { count }) => sum + count, 0),
    files: repairs.map(({ path }) => shown(path)),
    isApplied: fix === true,
    ...(fix && { diff: await diffOf(repairs) }),
  };
  if (fix === true && repairs.length > 0) {
    for (const repair of repairs) apply(repair, site);
    return { ...(await checkSite(root, options)), repairs: summary };
  }

  const nearMisses = new NearMisses(site);
  const { diagnostics: hinted, meant } = nearMisses.explain(known);
  const found = toDiagnostics([...FINDERS.flatMap((find) => find(site)), ...findUnusedFragments(site, meant)]);
  const all = distinct([...withReach([...hinted, ...found], site), ...(await findDeadLinks(site, nearMisses))]);
  const { project, files, templates, fragments, includers, linkers } = site;
  return {
    version: 1,
    dialect: project.dialect,
    pages: files
      .filter(({ path, kind }) => (kind === 'template' || kind === 'script') && !fragments.has(path))
      .map(({ path, guard }) => ({
        file: shown(path),
        needs: [...(templates.get(path)?.needs ?? [])],
        isProtected: guard !== undefined,
      })),
    fragments: [...fragments].map(shown),
    programs: files
      .filter(({ kind }) => kind === 'program')
      .map(({ path }) => ({ file: shown(path), linkedFrom: [...(linkers.get(path) ?? [])].map(shown) })),
    includes: [...includers].flatMap(([to, users]) =>
      Array.from(users, (from) => ({ from: shown(from), to: shown(to) })),
    ),
    repairs: summary,
    assumptions: findAssumptions(site),
    diagnostics: withSources(withSeverities(all, project.config), site),
  };
}

/** Only pages and their parts are quoted, so that no program's source and no password reaches a report. */
function withSources(findings: readonly Finding[], { project, templates, strayLinks }: Survey): Finding[] {
  const linking = [...strayLinks.values()].flatMap(({ sources }) => sources);
  const paths = new Map([...templates.keys(), ...linking].map((path) => [shown(path), path]));
  const textOf = (path: string | undefined): string =>
    path === undefined ? '' : (templates.get(path)?.module.source.text ?? project.sources.textOrEmpty(path));
  let current: { file: string; lines: string[] } | undefined;
  return findings.map((diagnostic) => {
    const { file, line, column, code } = diagnostic;
    if (current?.file !== file) current = { file, lines: linesForDisplay(textOf(paths.get(file))) };
    const text = code === 'unused-fragment' ? undefined : current.lines[line - 1];
    const start = Math.max(column - 1 - LEAD, 0);
    return text ? { ...diagnostic, source: text.slice(start, start + WIDTH), sourceColumn: start + 1 } : diagnostic;
  });
}

async function diffOf(repairs: readonly Repair[]): Promise<string> {
  const { FILE_HEADERS_ONLY, createTwoFilesPatch } = await import('diff');
  const patches = repairs.map(({ path, before, after }) =>
    createTwoFilesPatch(`a${path}`, `b${path}`, before, after, undefined, undefined, {
      context: 2,
      headerOptions: FILE_HEADERS_ONLY,
    }),
  );
  return patches.map(toUnicode).join('');
}

/** The file is replaced in one step, so an interruption cannot leave half of it. */
function apply({ path, before, after }: Repair, { project }: Survey): void {
  const location = project.folder.locationOf(path);
  const current = readFileSync(location, 'latin1');
  // Through a link, one file can come up twice.
  if (current === after) return;
  if (current !== before)
    throw new UsageError(`${shown(path)} changed during the check, and is left alone. Run it again.`);
  const scratch = Buffer.concat([
    location.subarray(0, location.lastIndexOf('/') + 1),
    Buffer.from(`.ssic-fix-${process.pid}`),
  ]);
  try {
    writeFileSync(scratch, after, { encoding: 'latin1', flag: 'wx' });
    // XBitHack reads the mode.
    chmodSync(scratch, statSync(location).mode);
    renameSync(scratch, location);
  } catch (error) {
    throw explainWriteFailure(error, shown(path), true);
  } finally {
    rmSync(scratch, { force: true });
  }
}
