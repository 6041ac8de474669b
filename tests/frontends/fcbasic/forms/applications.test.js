import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openSite } from '../../../../src/index.ts';
import { Visitor, playSteps } from '../../../support/forms.js';
import { buildSite, scratch } from '../../../support/harness.js';

const ROOT = 'fixtures/forms/order-desk';

test('the example runs', async () => {
  const site = await openSite('examples/tool-library', { dataDir: join(scratch(), 'data') });
  onTestFinished(() => site.close());
  expect(await playSteps('fixtures/forms/tool-library', new Visitor(site))).toEqual([]);
});

test('the order desk runs on its sources and on its build, which take the requests in turn', async () => {
  const dataDir = join(scratch(), 'data');
  const sites = [await openSite(ROOT, { dataDir }), (await buildSite(ROOT, { dataDir, now: undefined }))()];
  onTestFinished(() => Promise.all(sites.map((site) => site.close())));
  const visitor = new Visitor(sites);
  expect(await playSteps(ROOT, visitor)).toEqual([]);

  const parts = ['frmOrder.bas', 'frmOrder.btnPlace.bas', 'frmOrder.form.json', 'app.project.json'];
  for (const site of sites) {
    const replies = await Promise.all(parts.map((name) => site.fetch(new Request(`http://localhost/${name}`))));
    expect(replies.map(({ status }) => status)).toEqual([404, 404, 403, 403]);
  }
});
