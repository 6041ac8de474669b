// Fills in each `expect` of fixtures/http/sites.json from a real Apache: node tests/servers/record-http.js
import { readFileSync, writeFileSync } from 'node:fs';
import { SITES_FILE, recordOf } from '../support/http-cases.js';
import { openStockApache } from '../support/oracle.js';

const sites = JSON.parse(readFileSync(SITES_FILE, 'utf8'));
const apache = await openStockApache();
try {
  for (const site of sites) {
    const ask = apache.serve(site);
    for (const request of site.requests) request.expect = recordOf(await ask(request), request);
    site.basis = `recorded: ${apache.version}`;
  }
} finally {
  await apache.close();
}
writeFileSync(SITES_FILE, `${JSON.stringify(sites, null, 2)}\n`);
