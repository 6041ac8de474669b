import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { RUNNERS, scratch } from '../support/harness.js';
import { askingSite, compare, readHttpSites, writeHttpSite } from '../support/http-cases.js';

// tests/servers/http-cases.test.js has the other ways to run a site, and Apache itself.
describe("openSite gives Apache's answers", () => {
  test.for(readHttpSites())('$name', async (site) => {
    const root = writeHttpSite(join(scratch(), 'site'), site);
    const opened = await RUNNERS.openSite(root, { clientAddress: () => '127.0.0.1' });
    // Later rounds get what the server has kept of earlier ones.
    for (const requests of [site.requests, site.requests.toReversed(), site.requests]) {
      const { seen, recorded } = await compare({ requests }, askingSite(opened));
      expect(seen).toEqual(recorded);
    }
  });
});
