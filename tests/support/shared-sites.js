// Puts many conformance cases into one site, since a build costs as much as a hundred runs of a case.
import { basename } from 'node:path';
import { Project } from '../../src/project/project.ts';
import { latin1, makeScratch, removeScratch, toBytes, writeFiles } from './sites.js';

/** A few sites that hold all the cases between them, as `{ name, dialect, files, cases }`. Most entries get a new name. */
export function sharedSites(cases, kindOf = kindForBuild) {
  const sites = [];
  for (const [index, original] of cases.entries()) {
    // A FirstClass message has no file to rename.
    const testCase =
      !(original.entry in original.files) || knowsOwnName(original) ? original : renamed(original, index);
    const kind = kindOf(testCase);
    const site = sites.find((each) => each.kind === kind && each.cases.every((other) => canShare(testCase, other)));
    if (site) site.cases.push(testCase);
    else sites.push({ kind, cases: [testCase] });
  }
  return sites.map(({ cases: own }) => ({
    name: `${own[0].dialect} ${own[0].name} and ${own.length - 1} more`,
    dialect: own[0].dialect,
    files: Object.assign({}, ...own.map(({ files }) => files)),
    cases: own,
  }));
}

/** A build has only the parts that some page needs. A case must not get from a neighbour what it would lack alone. */
function kindForBuild({ dialect, files }) {
  const mayInclude = Object.keys(files).length > 1 || /#\s*include/i.test(textOf({ files }));
  return JSON.stringify([dialect, mayInclude, dialect === 'bee' && platformOf(files)]);
}

function platformOf(files) {
  const root = writeFiles(makeScratch(), files);
  const routes = new Project(root, { dialect: 'bee' }).platformRoutes();
  removeScratch(root);
  return routes;
}

/** The page spells its name, takes it apart, may include itself as its folder's index, or has a project file. */
function knowsOwnName(testCase) {
  const text = textOf(testCase);
  const hasProject = `${basename(testCase.entry, '.bas')}.project.json` in testCase.files;
  return (
    hasProject || text.includes(basename(testCase.entry)) || /DOCUMENT_(NAME|URI)|virtual="([^"]*\/|\$\w+)"/.test(text)
  );
}

function renamed({ files, entry, ...rest }, index) {
  const name = entry.replace(/[^/]*(?=\.\w+$)/, `case-${index}`);
  const { [entry]: page, ...others } = files;
  return { ...rest, entry: name, files: { [name]: page, ...others } };
}

/** Neither has or names a file of the other, so what one looks for in vain stays missing. */
function canShare(first, second) {
  const meets = (one, other) =>
    Object.keys(other.files).some((path) => path in one.files || textOf(one).includes(basename(path)));
  return !meets(first, second) && !meets(second, first);
}

const texts = new WeakMap();

function textOf(testCase) {
  const { files, expect = '' } = testCase;
  if (!texts.has(testCase))
    texts.set(testCase, [...Object.values(files), expect].map((content) => latin1(toBytes(content))).join('\n'));
  return texts.get(testCase);
}
