import VENDORS_TYPES from 'mime/types/other.js';
import { lookup } from 'mrmime';
import { lowerAscii } from '../../text/bytes.js';
import { nameOf } from '../../text/urls.js';

const MORE_TYPES: ReadonlyMap<string, string> = new Map([
  ['.ico', 'image/vnd.microsoft.icon'],
  ['.jfif', 'image/jpeg'],
  ['.shm', 'text/html'],
  ['.shtm', 'text/html'],
  ['.swf', 'application/vnd.adobe.flash.movie'],
  ['.xml', 'application/xml'],
]);
/** Those on whose types the tables of today's servers agree. A test compares them with Debian's. */
export const SETTLED_EXTENSIONS: ReadonlySet<string> = new Set(
  `.avi .avif .bmp .css .csv .doc .docx .eot .eps .epub .flv .gif .gz .htm .html .ico .ics .jar .jpeg .jpg .js .json .kml .kmz
  .md .mjs .mov .mp3 .mp4 .mpeg .mpg .odp .ods .odt .ogg .otf .pdf .png .pps .ppt .pptx .ps .psd .rar .shtml .svg .swf .tar .tif
  .tiff .ttf .txt .wasm .webm .webmanifest .webp .wma .wmv .woff .woff2 .xhtml .xls .xlsx .xml .zip`.split(/\s+/),
);
/** What people and their tools add to the extension of a copy. */
const COPY_MARK = /(?<=^\.[a-z]+\d?)([^a-z\d].*|\d+|(old|bak|backup|bk|orig|original|copy|new|save|tmp)\d*)$/;

let byVendorsExtension: ReadonlyMap<string, string> | undefined;

/** In lower case, without the marks that editors put on a backup. */
export function extensionsOf(path: string): string[] {
  return (
    lowerAscii(nameOf(path))
      .replace(/(?<![~#])[~#]+$/, '')
      .match(/\.[^.]+/g) ?? []
  );
}

/** With those that the file may have had before it was copied: `lib.bs_old` may have been `lib.bs`. */
export function originalExtensionsOf(path: string): string[] {
  return extensionsOf(path).flatMap((extension) =>
    knownType(extension) === undefined ? [extension, extension.replace(COPY_MARK, '')] : [extension],
  );
}

/** The type with which a plain file is sent. */
export function sentType(extension: string): string | undefined {
  return knownType(extension) ?? vendorsTypes().get(extension);
}

/** Only the types of standards. A vendor's would say that `form.php.org` is a diary and `page.tpl` no page. */
export function knownType(extension: string): string | undefined {
  // As in `config.php.dist`, which is no installer.
  if (extension === '.dist') return undefined;
  // The library's table is a plain object, in which `.constructor` finds a function.
  const type: unknown = MORE_TYPES.get(extension) ?? lookup(extension);
  return typeof type === 'string' ? type : undefined;
}

/** A star marks an extension that another type owns. */
function vendorsTypes(): ReadonlyMap<string, string> {
  return (byVendorsExtension ??= new Map(
    Object.entries<readonly string[]>(VENDORS_TYPES).flatMap(([type, names]) =>
      names.filter((name) => !name.startsWith('*')).map((name) => [`.${name}`, type] as const),
    ),
  ));
}
