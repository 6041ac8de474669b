import { lowerAscii } from '../../text/bytes.js';
import { nameOf } from '../../text/urls.js';

/** In lower case, without the marks that editors put on a backup. */
export function extensionsOf(path: string): string[] {
  return (
    lowerAscii(nameOf(path))
      .replace(/(?<![~#])[~#]+$/, '')
      .match(/\.[^.]+/g) ?? []
  );
}
