// Generators of SSI sites that are dense in the cases where servers differ from what one would guess.
import fc from 'fast-check';
import { legacy, modern } from './random-ssi/apache-expressions.js';
import { apacheFile } from './random-ssi/apache.js';
import { nginxFile } from './random-ssi/nginx.js';
import { mostly, noise, pick } from './random-ssi/pieces.js';

const SHOWS_A = '<!--#echo var="a" -->';
/** Every site has these. They differ in how their names and types make them count. */
const FIXED_FILES = {
  't.txt': `T${SHOWS_A}`,
  's.css': `S${SHOWS_A}`,
  'i.svg': '<svg/>',
  'big.txt': 'b'.repeat(1100),
  'empty.inc': '',
  'UP.INC': `U${SHOWS_A}`,
  'a b.inc': `B${SHOWS_A}`,
  'é.inc': `E${SHOWS_A}`,
  'x.inc.en': `X${SHOWS_A}`,
  'd/index.shtml': `I${SHOWS_A}`,
};
const HEADERS = { 'X-A': 'ab', X_B: 'c', Cookie: 'j=1; K=2, l=3', Authorization: 'Basic dTpw', Proxy: 'p' };

const nginxSite = (isRough) => {
  const leaf = nginxFile({ mayInclude: false, isRough });
  return site({
    'index.shtml': nginxFile({ mayInclude: true, isRough }),
    'p.inc': leaf,
    'd/q.inc': leaf,
    'd/r.inc': leaf,
  });
};

/** By name: the dialect, and an arbitrary of conformance cases that lack their `expect`. */
export const RANDOM_SITES = {
  apache: ['apache', apacheSite(modern, false)],
  apache22: ['apache22', apacheSite(legacy, false)],
  nginx: ['nginx', nginxSite(false)],
  'apache rough': ['apache', apacheSite(modern, true)],
  'apache22 rough': ['apache22', apacheSite(legacy, true)],
  'nginx rough': ['nginx', nginxSite(true)],
  'apache syntax': ['apache', site({ 'index.shtml': noise('<!--#comment', '\0') })],
  'nginx syntax': ['nginx', site({ 'index.shtml': noise('--', 'v'.repeat(31), 'w'.repeat(127)) })],
};

export const urlOf = ({ entry, query }) => `/${entry}${query === undefined ? '' : `?${query}`}`;

function site(files) {
  const asFile = ([name, text]) => [name, { base64: btoa(text) }];
  return fc.record({
    files: fc.record(files).map((own) => ({ ...FIXED_FILES, ...Object.fromEntries(Object.entries(own).map(asFile)) })),
    entry: mostly(pick('index.shtml'), pick('')),
    query: pick(undefined, '', 'a', 'x=ab&y=%3C+', 'ba', 'X=1&x=2&y', '%00%zz%0A$(*)'),
    headers: fc.constant(HEADERS),
  });
}

function apacheSite(expression, isRough) {
  const [parent, leaf] = [true, false].map((mayInclude) => apacheFile(expression, { mayInclude, isRough }));
  // A file that includes itself twice runs for long enough, and three times for too long.
  const once = parent.filter((file) => file.split(/virtual|file|onerror/i).length <= 3);
  return site({ 'index.shtml': parent, 'p.inc': leaf, 'd/q.inc': once, 'd/r.inc': leaf });
}
