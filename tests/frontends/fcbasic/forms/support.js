import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openSite } from '../../../../src/index.ts';
import { Visitor } from '../../../support/forms.js';
import { scratch, siteFolder } from '../../../support/harness.js';

export const MAIN = 'Sub Main()\nf.Show\nEnd Sub';

/** A description from `{ name: type }`, or `{ name: { type, ... } }`. */
export function formOf(fields, rest = {}) {
  const list = Object.entries(fields).map(([name, type]) => ({ name, ...(type.type ? type : { type }) }));
  return JSON.stringify({ ...rest, fields: list }, undefined, 1);
}

/** Opens a site whose program is `app.bas`, which by default shows the form `f`. */
export async function openApp(files, { config = {}, replicas = 1, ...options } = {}) {
  const root = siteFolder({ 'app.bas': MAIN, ...files, 'ssic.config.json': JSON.stringify(config) });
  const [dataDir, logged] = [options.dataDir ?? join(scratch(), 'data'), []];
  async function open(more) {
    const site = await openSite(root, { dataDir, log: (line) => logged.push(line), ...options, ...more });
    onTestFinished(() => site.close());
    return site;
  }
  const sites = await Promise.all(Array.from({ length: replicas }, () => open()));
  return { root, dataDir, logged, sites, open, user: new Visitor(sites) };
}

/** Each diagnostic of `app.bas`, as `code file:line`. */
export async function faultsOf(files) {
  const { sites } = await openApp(files);
  const { diagnostics } = await sites[0].render('/app.bas');
  return Object.assign(
    diagnostics.map(({ code, file, line }) => `${code.replace('basic-', '')} ${file}:${line}`),
    { diagnostics },
  );
}
