// Chooses and runs the numbered templates with which FirstClass showed a message or a container.
import { fromUnicode, lowerAscii } from '../../text/bytes.js';
import { type Template, findPage } from '../core/files.js';
import { parseQuery } from '../core/form.js';
import type { PageContext } from '../core/page.js';
import type { Claim, Overlay } from '../core/world.js';
import { requestQuery } from '../ssi/request.js';
import {
  CONTAINER_PAGE,
  DATA_ENDING,
  type Found,
  type Item,
  findInFiles,
  findInStore,
  isDataFile,
  pageAt,
} from './objects.js';
import { missingTemplate } from './problems.js';
import { showing } from './showing.js';

const FOLDERS_IN_A_ROW = 4;

/** Answers for a site's objects with the templates in a folder, such as `/.templates/`. */
export function templateSet(folder: string): Overlay {
  const set = fromUnicode(folder);
  return (path, { files, firstClassStore }) => {
    if (isDataFile(path) || lowerAscii(`${path}/`).startsWith(lowerAscii(set))) return 'missing';
    if (findPage(files, path) ?? findPage(files, `${path}/`)) return undefined;
    const own = path.endsWith(`/${CONTAINER_PAGE}`) ? path.slice(0, -CONTAINER_PAGE.length) : path;
    const file = pageAt(path, files.find(own + DATA_ENDING)?.modified);
    const claim = (template: Template): Claim => ({ file, template });
    const claimFor = (found: Found | undefined): Claim => found && claim((page) => show(page, set, found));
    if (!firstClassStore) return claimFor(findInFiles(files, own));
    return findInStore(firstClassStore, own).then(claimFor, (error: unknown) =>
      claim(() => {
        throw error;
      }),
    );
  };
}

function show(page: PageContext, set: string, { item, entries, origin, reports }: Found): void {
  for (const report of reports) page.addReport(report);
  if (!item) return refuse(page, 500, 'Internal Server Error');
  const { files, settings } = page.world;
  const fields = parseQuery(requestQuery(page) ?? '', settings.limits.formFields);
  const options = new Map(fields.map(([name, value]) => [lowerAscii(name), value]));
  const subset = /^[^./\\\0][^/\\\0]*$/.exec(options.get('templates') ?? '')?.[0];
  const state = page.state(showing);
  state.object = item;

  function run(name: string | number, entry?: Item): boolean {
    const file = (subset && files.find(`${set}${subset}/${name}`)) || files.find(`${set}${name}`);
    state.entry = entry;
    if (file) page.enter(files.template(file.path, 'ssi'), { path: file.path });
    return file !== undefined;
  }

  function runNeeded(name: string | number): boolean {
    if (run(name)) return true;
    page.addReport({ ...missingTemplate(String(name), set), path: origin, place: '1:1' });
    refuse(page, 404, 'Not Found');
    return false;
  }

  function runList(head: number, each: number, foot: number, list: readonly Item[], between?: number): void {
    run(head);
    for (const [index, entry] of list.entries()) {
      if (between && index > 0 && index % FOLDERS_IN_A_ROW === 0) run(between);
      run(each, entry);
    }
    run(foot);
  }

  const form = /^-?\d{1,10}$/.exec(options.get('formid') ?? '')?.[0];
  if (form !== undefined || !entries) runNeeded(form ?? (item.isEditable ? `Edit.${item.form}` : item.form));
  else if (options.has('folders')) runList(-200, -201, -202, entries.folders);
  else if (options.has('items')) runList(-210, -211, -212, entries.items);
  else if (runNeeded(-1) && !state.hasFrames) {
    run(-10);
    runList(-11, -13, -14, entries.folders, -12);
    run(-15);
    runList(-16, -17, -18, entries.items);
    run(-2);
  }
}

function refuse(page: PageContext, status: number, text: string): void {
  page.status = status;
  page.write(`${text}\n`);
}
