import { cpSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { SiteFile } from '../../runtime/core/files.js';
import type { PortSettings } from '../../runtime/ports/ports.js';
import { nameOf } from '../../text/urls.js';
import type { Diagnostic } from '../../server/api.js';
import type { Project } from '../../project/project.js';
import { findFragments } from '../../project/survey/fragments.js';
import { holdsLinks, targetsOfLinks } from '../../project/survey/links.js';
import { Trial, type TrialOptions } from '../../project/survey/trial.js';
import { UsageError } from '../../project/usage-error.js';
import type { Spool } from './spool.js';

/** A site with each of its pages run once. */
export interface Rendering extends Pick<Trial, 'project' | 'files' | 'rules'> {
  readonly pages: ReadonlyMap<string, Rendered>;
  readonly fragments: ReadonlySet<string>;
  readonly diagnostics: readonly Diagnostic[];
}

export interface Rendered {
  readonly status: number;
  readonly body: () => Buffer;
  /** Empty for a static page. */
  readonly needs: readonly string[];
  /** Whether a directive failed in it. */
  readonly hasFault: boolean;
}

/** An export must not send mail, or write to a live database. */
const NO_SERVICES: PortSettings = { databases: {}, mail: {} };
/** A search for more names than this is no faster than reading the links. */
const MAX_SOUGHT = 500;

export async function renderSite(
  project: Project,
  options: TrialOptions & { data?: string },
  spool: Spool,
): Promise<Rendering> {
  const { data } = options;
  if (data !== undefined && !statSync(data, { throwIfNoEntry: false })?.isDirectory())
    throw new UsageError(`There is no folder at ${data}.`);
  const trial = new Trial(project);
  const pages = new Map<string, Rendered>();
  const dataDir = mkdtempSync(join(tmpdir(), 'ssic-data-'));
  try {
    if (data !== undefined) cpSync(data, dataDir, { recursive: true, dereference: true });
    await trial.run({ ...options, ...NO_SERVICES, dataDir, runsEveryPage: true }, ({ file, run }) => {
      if (!run) return;
      const { status, body, diagnostics } = run.reply;
      const hasFault = diagnostics.some(({ severity }) => severity === 'error');
      pages.set(file.path, { status, body: spool.add(body), needs: run.needs, hasFault });
    });
  } finally {
    rmSync(dataDir, { recursive: true, force: true });
  }

  function linkedAmong(paths: readonly string[]): Set<string> {
    const [linked, mention] = [new Set<string>(), mentionOf(paths)];
    for (const file of paths.length > 0 ? trial.files.filter(holdsLinks) : []) {
      const text = textOf(file);
      if (mention.test(text))
        for (const target of targetsOfLinks(file, text, project.settings.address?.host)) linked.add(target);
    }
    return linked;
  }

  function textOf({ path }: SiteFile): string {
    return pages.get(path)?.body().toString('latin1') ?? project.sources.textOrEmpty(path);
  }

  const fragments = findFragments(trial, linkedAmong);
  return {
    project,
    files: trial.files,
    rules: trial.rules,
    pages,
    fragments,
    diagnostics: trial.diagnosticsGiven(fragments),
  };
}

/** Matches each text that may have a link to one of the paths: it has the name, or an escape that could hide it. */
function mentionOf(paths: readonly string[]): RegExp {
  const names = new Set(paths.map((path) => nameOf(path).replace(/&[^]*/, '').replace(/\W/g, '\\$&')));
  return names.size > MAX_SOUGHT ? /^/ : new RegExp([...names, '%[\\dA-Fa-f]{2}'].join('|'));
}
