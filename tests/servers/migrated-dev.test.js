import { spawn } from 'node:child_process';
import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../support/browser.js';
import { install, migrated } from '../support/migrated.js';
import { writeFiles } from '../support/sites.js';

test(
  'npm run dev reloads the browser after an edit, shows a fault at its line, and serves a new page',
  { timeout: 300_000 },
  async () => {
    const { outDir, read, edit } = await migrated({ 'index.shtml': '<h1>Hi <!--#echo var="SERVER_NAME" --></h1>' });
    const env = { ...install(outDir), PORT: '0' };
    const child = spawn(`exec ${JSON.parse(read('package.json')).scripts.dev}`, { cwd: outDir, shell: true, env });
    onTestFinished(() => child.kill());
    let log = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (log += chunk));
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    page.setDefaultTimeout(90_000);
    await expect.poll(() => log, { timeout: 120_000 }).toContain('Serving at');
    const [url] = /http:\S+/.exec(log);

    await page.goto(url);
    edit('src/pages/index.shtml.ts', 'Hi', 'Hello');
    await page.getByRole('heading', { name: 'Hello' }).waitFor();

    await page.goto(`${url}new.html`);
    writeFiles(outDir, {
      'src/pages/new.html.ts': "export default (): string => {\n  throw new Error('not yet');\n};\n",
    });
    await page.getByText(/src\/pages\/new\.html\.ts:2: .*not yet/).waitFor();
    edit('src/pages/new.html.ts', "throw new Error('not yet')", "return '<h1>Café</h1>'");
    await page.getByRole('heading', { name: 'Café' }).waitFor();
  },
);
