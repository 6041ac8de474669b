// Finds the examples of a page of the manual, and plays them from top to bottom in one folder.
// docs/extending.md says how a block is marked.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, onTestFinished, vi } from 'vitest';
import { startServing } from './cli.js';
import { makeScratch, removeScratch, writeFiles } from './sites.js';

// The examples get the build, as users do.
const require = createRequire(import.meta.url);
const { main } = require('../../dist/cli/main.js');
const { readConfig } = require('../../dist/project/config/config.js');

const CHECKOUT = resolve();
const MARK = /<!-- (file|prints|run|tested by|not run): (.+?) -->\n/.source;
const FENCED = /^ *```(\w*)\n([^]*?)^ *```$/.source;
const INDENTED = /(?<=^\n|-->\n)((?: {4}.*\n)+)/.source;
const STEP = new RegExp(`^ *${MARK}|${FENCED}|${INDENTED}`, 'gm');
/** Their examples come from `@example` tags, which each language's tests run. */
const GENERATED = /<!-- generated: [^]*?<!-- end -->/g;

const SSIC = /^(?:npx )?ssic (.*)/;
const OTHER_SERVER = /https:\/\/(old|new)\.example\.org/;
/** An example that is run must stay in its folder, and on this machine. */
const REACHES_OUT = /--(host|database|data-dir|access-log|against) (?!http:\/\/127\.0\.0\.1:)\S*[/.:]|(-o|--out) [/~]/;

/** The code blocks of a page, each with the mark above it, and the hidden `run` steps between them. */
export function stepsOf(page) {
  const text = page.replace(GENERATED, (section) => section.replace(/.+/g, ''));
  const steps = [];
  let mark;
  for (const { 1: how, 2: detail, 3: language = '', 4: fenced, 5: indented, index } of text.matchAll(STEP)) {
    const line = text.slice(0, index).split('\n').length;
    if (how === 'run') steps.push({ line, how, detail });
    else if (how) mark = { how, detail };
    else {
      steps.push({ line, language, code: fenced ?? indented.replace(/^ {4}/gm, ''), ...mark });
      mark = undefined;
    }
  }
  return steps;
}

/** Why a block would be neither run nor excused. */
export function faultOf({ how, detail, language, code }) {
  if (how === 'tested by') return existsSync(detail) ? undefined : `there is no ${detail}`;
  if (how === 'not run') return detail.split(' ').length > 2 ? undefined : 'its reason says too little';
  if (how || ['json', 'js', 'ts'].includes(language)) return undefined;
  if (language !== 'sh') return 'it needs a mark';
  const other = commandsIn(code).find((command) => !SSIC.test(command));
  return other && `"${other}" is not a command of ssic, so the block needs a mark`;
}

/** The words of each use of ssic in a block, whether or not it is run. */
export function callsIn({ language, code = '' }) {
  return (language === 'sh' ? commandsIn(code) : []).flatMap((command) => SSIC.exec(command)?.[1] ?? []).map(wordsOf);
}

export async function play(path, steps) {
  const folder = makeScratch();
  for (const copy of ['my-site', 'site']) cpSync('examples/harbour', join(folder, copy), { recursive: true });
  cpSync('examples', join(folder, 'examples'), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(CHECKOUT, join(folder, 'node_modules/ssic'));
  for (const name of ['esbuild', 'vite', 'vitest'])
    symlinkSync(resolve('node_modules', name), join(folder, 'node_modules', name));
  writeFiles(folder, { 'package.json': '{ "type": "module" }' });

  process.chdir(folder);
  onTestFinished(() => {
    process.chdir(CHECKOUT);
    removeScratch(folder);
  });
  for (const step of steps) {
    await playStep(step).catch((error) => {
      error.message = `${path}:${step.line}: ${error.message}`;
      throw error;
    });
  }
}

async function playStep({ how, detail, language, code }) {
  if (how === 'run') await run(detail);
  else if (how === 'prints') expect((await run(detail, { mayFail: true })).trim()).toBe(code.trim());
  else if (how === 'file') await save(detail, code);
  else if (how) return;
  else if (language === 'json') readConfig(writeFiles('config-example', { 'ssic.config.json': code }));
  else if (language === 'sh') for (const command of commandsIn(code)) await run(command);
  else {
    writeFiles('.', { 'example.js': transformSync(code, { loader: language }).code });
    await run('node example.js');
  }
}

async function save(path, code) {
  writeFiles('.', { [path]: code });
  if (basename(path) === 'ssic.config.json') readConfig(dirname(path));
  else if (/\.(s?html?|bas)$/.test(path)) await run(`ssic check ${dirname(path)}`);
}

/** Gives all that the command wrote. */
async function run(command, { mayFail = false } = {}) {
  const [, rest] = SSIC.exec(command) ?? [];
  const { status, output } = rest ? await runSsic(rest) : runInShell(command);
  if (!mayFail) expect(status, `${command}\n${output}`).toBe(0);
  return output.replace(/^Dialect: .* Use --dialect .*\n/m, '');
}

/** In this process, as a start of Node for each would cost more than the commands. */
async function runSsic(written) {
  // The site itself stands in for the server that an example compares it with.
  const line = OTHER_SERVER.test(written)
    ? written.replace(OTHER_SERVER, (await startServing(wordsOf(written)[1], '--no-preview')).url.replace(/\/$/, ''))
    : written;
  expect(line).not.toMatch(REACHES_OUT);
  const words = wordsOf(line);
  if (words[0] === 'serve') {
    const { url, child } = await startServing(...words.slice(1));
    const response = await fetch(url);
    const output = await response.text();
    child.kill();
    return { status: response.ok ? 0 : response.status, output };
  }
  // A program writes to the terminal itself.
  if (words[0] === 'run') return runInShell(`node node_modules/ssic/bin/ssic.js ${line}`);
  const chunks = [];
  const spies = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, 'write').mockImplementation((chunk) => chunks.push(Buffer.from(chunk)) > 0),
  );
  try {
    return { status: await main(['node', 'ssic', ...words]), output: Buffer.concat(chunks).toString() };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

function runInShell(command) {
  const { PATH } = process.env;
  const env = { PATH: `${join(CHECKOUT, 'node_modules/.bin')}:${PATH}`, NO_COLOR: '1' };
  const { status, stdout, stderr } = spawnSync(command, { shell: true, encoding: 'utf8', env, timeout: 60_000 });
  return { status, output: stdout + stderr };
}

function commandsIn(code) {
  return code
    .replace(/\\\n/g, '')
    .split('\n')
    .map((line) => line.replace(/(^|\s+)#.*/, '').trim())
    .filter(Boolean);
}

function wordsOf(line) {
  return Array.from(line.matchAll(/'([^']*)'|(\S+)/g), ([, quoted, bare]) => quoted ?? bare);
}
