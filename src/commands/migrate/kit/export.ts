import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { BuiltFile } from '../../../host/manifest.js';
import { STRANGER } from '../../../project/htaccess/htaccess.js';
import type { PageContext } from '../../../runtime/core/page.js';
import { type Reply, bytesOf } from '../../../server/reply.js';
import type { Server } from '../../../server/server.js';
import { toUnicode } from '../../../text/bytes.js';
import { checkExportFolder, replaceExport } from '../../export/export-folder.js';
import { testedPagesOf, urlOf } from '../../test/requests.js';
import type { MigratedProject } from './migrated-project.js';

const MAX_NAMED = 10;

/** Writes what a stranger could get from the site as static files. If a page fails, the folder stays as it was. */
export async function exportProject(project: MigratedProject, folder: string): Promise<boolean> {
  const out = checkExportFolder(
    ['src', 'files'].map((name) => join(project.root, name)),
    resolve(folder),
  );
  const manifest = project.publicManifest();
  const frozen = new Set<string>();
  const watched = manifest.files.map((file) => watching(file, () => frozen.add(file.path)));
  // An export must not send mail, or write to a live database.
  const dataDir = mkdtempSync(join(tmpdir(), 'ssic-data-'));
  const options = { databases: {}, mail: {}, dataDir };
  const site = project.open({ ...manifest, files: watched }, options);
  const contents = new Map<string, Uint8Array | string>();
  const [refused, failed] = [[] as string[], [] as string[]];
  try {
    for (const file of [
      ...manifest.files.filter(({ kind }) => kind === 'static'),
      ...testedPagesOf(manifest.files),
    ] as BuiltFile[]) {
      const { path, stored } = file;
      const reply = await askAsStranger(site, path);
      if (reply.status >= 500) failed.push(`${path} (${reply.diagnostics.at(-1)?.message ?? reply.status})`);
      else if (reply.status !== 200) refused.push(path);
      else contents.set(path, stored === undefined ? await bytesOf(reply) : join(project.root, stored));
    }
  } finally {
    await site.close();
    rmSync(dataDir, { recursive: true, force: true });
  }

  tell('Nothing was exported, because these pages fail', failed);
  if (failed.length > 0) return false;
  await replaceExport(out, (place) => {
    for (const [path, content] of contents)
      if (typeof content === 'string') copyFileSync(content, place(path));
      else writeFileSync(place(path), content);
  });
  console.log(`Exported ${contents.size} files to ${folder}.`);
  tell('Left out, as a stranger is refused or redirected', refused);
  tell(
    'These pages depend on the request or the time, and are frozen as they are now',
    [...frozen].filter((path) => contents.has(path)),
  );
  if (project.definition.rules) console.log('A static host does not apply the rules in src/site.ts. Give it its own.');
  return true;
}

function watching(file: BuiltFile, onDynamic: () => void): BuiltFile {
  const run = file.templates?.own;
  if (!run) return file;
  const own = (context: PageContext): void | Promise<void> => {
    if (context.frame.depth === 0)
      context.atEnd(() => (context.asked.length > 0 || !context.isRepeatable ? onDynamic() : undefined));
    return run(context);
  };
  return { ...file, templates: { ...file.templates, own } };
}

/** It follows redirects that only correct the scheme or the host. */
async function askAsStranger(
  site: Server,
  path: string,
  origin = new URL('http://localhost'),
  hops = 2,
): Promise<Reply> {
  const target = urlOf(path);
  const reply = await site.answer({
    ...STRANGER,
    scheme: origin.protocol.slice(0, -1),
    headers: { host: origin.host },
    target,
  });
  const location = String(reply.headers.location);
  const isSamePath = URL.canParse(location) && new URL(location).pathname === new URL(target, origin).pathname;
  return isSamePath && hops > 0 ? askAsStranger(site, path, new URL(location), hops - 1) : reply;
}

function tell(what: string, paths: readonly string[]): void {
  if (paths.length === 0) return;
  const more = paths.length > MAX_NAMED ? `\n  and ${paths.length - MAX_NAMED} more` : '';
  console.log(`${what}:\n  ${paths.slice(0, MAX_NAMED).map(toUnicode).join('\n  ')}${more}`);
}
