import { Htaccess } from '../../../project/htaccess/htaccess.js';
import type { Settings } from '../../../runtime/core/world.js';
import { codecFor } from '../../../text/codec.js';
import type { SiteDefinition } from './definition.js';

/** A definition's rules, read as the files of a site are. */
export function rulesOf(
  { rules = {}, passwords = {}, charset }: SiteDefinition,
  { limits, address }: Settings,
): Htaccess {
  const { encode } = codecFor();
  const texts = new Map(
    Object.entries(rules).map(([folder, text]) => [encode(`/${folder}/`.replace(/\/+/g, '/')), encode(text)]),
  );
  const secrets = new Map(Object.entries(passwords).map(([path, text]) => [encode(path), encode(text)]));
  const folders = [...texts.keys()];
  return new Htaccess(
    {
      isFolder: (path) => folders.some((folder) => folder.startsWith(path)),
      htaccessOf: (folder) => texts.get(folder),
      readSecret: (path) => secrets.get(path)?.replace(/^[ \t]+/gm, ''),
    },
    charset,
    limits,
    address,
  );
}
