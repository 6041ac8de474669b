import { faultLog } from '../../../host/fault-log.js';
import { processTerminal } from '../../../host/ports/terminal.js';
import { UsageError } from '../../../project/usage-error.js';
import { percentDecode } from '../../../text/urls.js';
import { ownSettings } from '../../run/own-settings.js';
import type { MigratedProject } from './migrated-project.js';

/** Runs the program at `url` in the terminal, as `ssic run` ran its source. */
export async function runProgram(project: MigratedProject, url: string, args: readonly string[]): Promise<boolean> {
  const manifest = project.manifest();
  if (!manifest.files.some(({ path, templates }) => templates && path === percentDecode(url)))
    throw new UsageError(`There is no program at src/pages${url}.ts.`);
  const options = { dataDir: process.env.DATA_DIR, terminal: processTerminal(args) };
  const site = project.open({ ...manifest, settings: ownSettings(manifest.settings) }, options);
  const { diagnostics } = await site.render(url).finally(() => site.close());
  diagnostics.forEach(faultLog());
  return diagnostics.every(({ severity }) => severity !== 'error');
}
