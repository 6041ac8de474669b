import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { decodeUtf8 } from '../../text/bytes.js';
import type { SiteFile } from '../../runtime/core/files.js';
import { percentEncode } from '../../text/urls.js';
import { type Stored, storeEach } from '../build/assets.js';
import { descriptionKindOf } from '../../project/config/descriptions.js';
import { isAsset } from '../../project/files/contents.js';
import type { Folder } from '../../project/files/folder.js';

/** A form's description has become code, so a copy of it would only mislead. */
export function isCarried(file: SiteFile): boolean {
  return isAsset(file) && !(file.kind === 'private' && descriptionKindOf(file.path));
}

/** Copies static files into `files/`, under their own names where those are UTF-8. */
export function copyAssets(folder: Folder, assets: readonly SiteFile[], stage: string): Stored {
  return storeEach(assets, (file) => {
    const stored = `files${decodeUtf8(file.path) ?? percentEncode(file.path, /[^ -~]/g)}`;
    mkdirSync(dirname(join(stage, stored)), { recursive: true });
    copyFileSync(folder.locationOf(file.path), join(stage, stored));
    return { ...file, stored };
  });
}

/** Puts the modules that the config names into `src/modules/`, and gives the specifier for each alias. */
export async function copyModules(
  aliases: Readonly<Record<string, string>>,
  stage: string,
): Promise<Record<string, string>> {
  const names = new Map<string, string>();
  for (const file of new Set(Object.values(aliases))) {
    const stem = basename(file)
      .replace(/\.[^.]*$/, '')
      .replace(/[^\w.-]/g, '-');
    const name = [...names.values()].includes(`${stem}.js`) ? `${stem}-${names.size}.js` : `${stem}.js`;
    names.set(file, name);
    const { outputFiles, metafile } = await (
      await import('esbuild')
    ).build({
      absWorkingDir: dirname(file),
      entryPoints: [file],
      bundle: true,
      format: 'esm',
      platform: 'node',
      write: false,
      metafile: true,
      logLevel: 'silent',
    });
    // One that stands alone keeps its author's text.
    const [only, ...others] = Object.values(metafile.inputs);
    mkdirSync(join(stage, 'src/modules'), { recursive: true });
    writeFileSync(
      join(stage, 'src/modules', name),
      only?.format === 'esm' && others.length === 0 ? readFileSync(file) : (outputFiles[0]?.contents ?? ''),
    );
  }
  return Object.fromEntries(Object.entries(aliases).map(([alias, file]) => [alias, `./modules/${names.get(file)}`]));
}
