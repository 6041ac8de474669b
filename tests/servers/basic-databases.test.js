import { expect, test } from 'vitest';
import { DATABASE_OUTPUT, DATABASE_PROGRAM, runPage } from '../basic/support.js';

// Each variable holds the URL of an empty database.
for (const variable of ['SSIC_TEST_POSTGRES', 'SSIC_TEST_MYSQL']) {
  test.skipIf(!process.env[variable])(`a program gives the same on ${variable}`, async () => {
    const config = { basic: { databases: ['shop'] }, ports: { databases: { shop: `$${variable}` } } };
    const { text, diagnostics } = await runPage(DATABASE_PROGRAM, { config });
    expect({ text, diagnostics }).toEqual({ text: DATABASE_OUTPUT, diagnostics: [] });
  });
}
