// Compares ssic with a real Apache or nginx on random sites.
import { chmodSync } from 'node:fs';
import fc from 'fast-check';
import { openOracle } from './oracle.js';
import { RANDOM_SITES, urlOf } from './random-sites.js';
import { WORLD, latin1, makeScratch, removeScratch, toBytes, writeFiles } from './sites.js';

/** The diagnostics with which ssic owns up to one of the differences in docs/differences.md. */
const isAdmission = ({ code, severity }, dialect) =>
  code === 'ssi-known-difference' ||
  (code === 'ssi-bad-pattern' && severity === 'warning') ||
  (code === 'ssi-missing-file' && dialect === 'nginx');

/**
 * Runs `count` sites of one kind, or stops at the first unknown difference and gives its smallest form as text.
 * `known` counts the sites that differ in a way of which ssic warns, and `unanswered` shows those on which the
 * server crashed or hung.
 */
export async function compareSites(openSite, kind, { seed, count }) {
  const [dialect, sites] = RANDOM_SITES[kind];
  const root = makeScratch();
  chmodSync(root, 0o755);
  const oracle = await openOracle(dialect, { root });
  const onDisk = new Map();
  const tally = { same: 0, known: 0 };
  const unanswered = [];
  let difference;

  // One folder serves both sides and every site, since writing files is most of the cost.
  function write(files) {
    const all = { ...files, 'ssic.config.json': JSON.stringify({ dialect, documentRoot: root }) };
    const changed = Object.entries(all).filter(([name, content]) => onDisk.get(name) !== content);
    writeFiles(root, Object.fromEntries(changed));
    for (const [name, content] of changed) onDisk.set(name, content);
  }

  async function agrees(site) {
    write(site.files);
    const theirs = await oracle.render(site).then(
      ({ body }) => latin1(body),
      (error) => {
        if (!['ECONNRESET', 'ABORT_ERR'].includes(error.cause?.code)) throw error;
      },
    );
    const page = await (await openSite(root, WORLD)).render(urlOf(site), { headers: site.headers });
    const ours = latin1(page.body);
    const isKnown = page.diagnostics.some((each) => isAdmission(each, dialect));
    const outcome = ours === theirs ? 'same' : theirs === undefined ? 'unanswered' : isKnown ? 'known' : undefined;
    if (!outcome) difference = describe(site, theirs, ours);
    else if (!difference && outcome === 'unanswered') unanswered.push(describe(site, '', ours));
    else if (!difference) tally[outcome]++;
    return outcome !== undefined;
  }

  try {
    const { failed, errorInstance } = await fc.check(fc.asyncProperty(sites, agrees), { seed, numRuns: count });
    if (failed && !difference) throw errorInstance;
    return { ...tally, unanswered, difference };
  } finally {
    await oracle.close();
    removeScratch(root);
  }
}

function describe(site, theirs, ours) {
  const show = (text) =>
    JSON.stringify(text).replace(/[\x7f-\xff]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16)}`);
  const generated = Object.entries(site.files).filter(([, content]) => typeof content !== 'string');
  const rows = [
    ['GET', urlOf(site)],
    ...generated.map(([name, content]) => [name, show(latin1(toBytes(content)))]),
    ['the server', show(theirs)],
    ['ssic', show(ours)],
  ];
  return rows.map(([label, text]) => `  ${label.padEnd(12)} ${text}`).join('\n');
}
