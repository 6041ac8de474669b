// Writes the templates of a project, each in the best form that is proven to build to its page's bytes.
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { allPieces, text, valuesIn } from '../../../backend/liquid/tree.js';
import { toUnicode } from '../../../text/bytes.js';
import { codecFor } from '../../../text/codec.js';
import { writeAll } from '../project-folder.js';
import { charsetOfPart } from './charsets.js';
import { type Conversion, type Source, convert } from './conversion.js';
import { withFrontMatter } from './front-matter.js';
import type { Template } from './inventory.js';
import { fitLayouts } from './fitting.js';
import { proofIn } from './proof.js';
import { LIQUID_MODULE, type Needs, clockModule, dataModule, liquidModule } from './scaffold.js';

export interface Settings extends Pick<Needs, 'timeZone' | 'newExtensions'> {
  readonly now: Date;
  /** Whether the owner has asked for that time. */
  readonly isPinned: boolean;
}

export interface Sources extends Conversion {
  /** By their names in the project. */
  readonly files: Readonly<Record<string, string>>;
  readonly encodes: boolean;
  /** The pages that stand there as their finished HTML. */
  readonly flattened: readonly Template[];
  readonly layouts: number;
  readonly withLayout: readonly Template[];
}

/** The stage must have the site's other files already, since filters read them. */
export async function writeSources(stage: string, source: Source, settings: Settings): Promise<Sources> {
  const scoped = await attempt(stage, source, settings, false);
  const hasQueries = [...scoped.templates.values()].some(({ body }) =>
    allPieces(body).some((piece) => piece.kind === 'include' && piece.parameters.length > 0),
  );
  if (scoped.flattened.length === 0 || !hasQueries) return scoped;
  // A page may rely on an include's query after that include has ended.
  const remove = ({ files }: Sources): void => Object.keys(files).forEach((name) => rmSync(join(stage, name)));
  remove(scoped);
  const lasting = await attempt(stage, source, settings, true);
  if (lasting.flattened.length < scoped.flattened.length) return lasting;
  remove(lasting);
  writeAll(stage, scoped.files);
  return scoped;
}

async function attempt(stage: string, source: Source, settings: Settings, keepsQueries: boolean): Promise<Sources> {
  const conversion = convert(source, keepsQueries);
  const { templates, globals, derived } = conversion;
  const files: Record<string, string> = {};
  const write = (more: Record<string, string>): void => {
    Object.assign(files, more);
    writeAll(stage, more);
  };
  write(
    Object.fromEntries(Array.from(templates.values(), (each) => [nameOf(each), withFrontMatter(each.data, each.body)])),
  );
  write(oldFiles(stage, source, conversion));
  writeAll(stage, { [LIQUID_MODULE]: liquidModule({ ...settings, filters: filtersIn(conversion), encodes: true }) });
  const data = {
    ...Object.fromEntries(Array.from(globals, ([name, { value }]) => [name, value])),
    now: settings.now,
    charset: source.charsets.usual,
  };

  const pages = [...templates.values()].filter(({ page }) => page);
  let proof = await proofIn(stage, data, derived);
  const { layouts, fitted } = fitLayouts(conversion, pages, proof);
  const flattened: Template[] = [];
  for (let doubtful = pages.filter((each) => !fitted.has(each)); doubtful.length > 0;) {
    const failed = doubtful.filter((each) => !proof(each, files[nameOf(each)] ?? ''));
    for (const template of failed) {
      fitted.delete(template);
      flatten(template, source.charsets.usual);
      flattened.push(template);
      write({ [nameOf(template)]: withFrontMatter(template.data, template.body) });
    }
    // The pages that include one of those may have changed with it.
    const changed = new Set(failed.filter(({ isIncluded }) => isIncluded).map(({ original }) => original));
    doubtful =
      changed.size === 0
        ? []
        : pages.filter(
            (each) =>
              !flattened.includes(each) && [...source.project.filesOf(each.original)].some((path) => changed.has(path)),
          );
    for (const template of doubtful) fitted.delete(template);
    if (doubtful.length > 0) proof = await proofIn(stage, data, derived);
  }
  write({ ...layouts, ...Object.fromEntries(Array.from(fitted, ([template, file]) => [nameOf(template), file])) });

  const filters = filtersIn(conversion);
  const hasRawBytes =
    filters.has('bytes') || filters.has('verbatim') || Object.values(files).some((file) => /\\udc[89a-f]/i.test(file));
  const encodes =
    hasRawBytes ||
    source.charsets.usual !== 'utf-8' ||
    pages.some((each) => each.data.has('charset') || each.data.has('bom'));
  const charset = {
    value: source.charsets.usual,
    about: 'The character set in which a page is written, unless its front matter names another.',
  };
  write({
    [LIQUID_MODULE]: liquidModule({ ...settings, filters, encodes }),
    ...Object.fromEntries(
      [...globals, ...(encodes ? [['charset', charset] as const] : [])].map(([name, global]) => [
        `_data/${name}.js`,
        dataModule(global),
      ]),
    ),
    ...(Object.values(files).some((file) => file.includes('now | strftime')) && {
      '_data/now.js': clockModule(settings.isPinned ? settings.now : undefined),
    }),
  });
  return {
    ...conversion,
    files,
    encodes,
    flattened,
    layouts: Object.keys(layouts).length,
    withLayout: [...fitted.keys()],
  };
}

/** The last resort, which is always exact. */
function flatten(template: Template, usual: string): void {
  const bytes = template.page?.bytes() ?? Buffer.alloc(0);
  const charset = /[\x80-\xff]/.test(bytes.toString('latin1'))
    ? charsetOfPart(bytes, () => String((template.data.get('charset') as string | undefined) ?? usual))
    : usual;
  template.data.clear();
  if (charset !== usual) template.data.set('charset', charset);
  template.body = [text(codecFor({ charset }).decode(bytes.toString('latin1')))];
}

/** The times that pages print, which a checkout would change, and the sizes of the files that have changed or are gone. */
function oldFiles(stage: string, { project }: Source, conversion: Conversion): Record<string, string> {
  const { files } = conversion.variables;
  const facts = [...new Set([...files.file_date, ...files.file_size])].sort().flatMap((path) => {
    const old = project.files.find(path) ?? project.files.findFolder(path.replace(/\/?$/, '/'));
    const isResized = files.file_size.has(path) && old && sizeOf(join(stage, 'src', toUnicode(path))) !== old.size;
    const date = old && files.file_date.has(path) ? new Date(old.modified * 1000).toISOString() : undefined;
    return date || isResized ? [[toUnicode(path), { date, size: isResized ? old.size : undefined }] as const] : [];
  });
  const isRead = Object.keys(files).some((name) => filtersIn(conversion).has(name));
  return isRead ? { 'config/old-files.json': `${JSON.stringify(Object.fromEntries(facts), undefined, 2)}\n` } : {};
}

function sizeOf(file: string): number | undefined {
  try {
    return statSync(file).size;
  } catch {
    // It is not in the project.
    return undefined;
  }
}

function filtersIn({ templates }: Conversion): Set<string> {
  const values = [...templates.values()].flatMap(({ body }) => allPieces(body).flatMap(valuesIn));
  return new Set(values.flatMap(({ filters }) => filters.map(({ name }) => name)));
}

export function nameOf({ path }: Template): string {
  return `src${toUnicode(path)}`;
}
