import { posix } from 'node:path';
import { readable, spellingOf } from './literals.js';

/**
 * A site's path as a relative file name that means the same to every file system, URL parser and bundler.
 * Any other byte becomes `~` and two hexadecimal digits.
 */
export function safeName(path: string): string {
  const unsafe = spellingOf([path]) === 'utf8' ? /[^\w./ +,=@()\x80-\xff-]/g : /[^\w./ +,=@()-]/g;
  return readable(path.slice(1).replace(unsafe, (byte) => `~${byte.charCodeAt(0).toString(16).padStart(2, '0')}`));
}

/** The file of a template's module, from the root of the modules. */
export function moduleName(path: string): string {
  return `${safeName(path)}.js`;
}

/** The specifier by which the module of one template imports that of another. */
export function specifierBetween(from: string, to: string): string {
  const relative = posix.relative(posix.dirname(`/${moduleName(from)}`), `/${moduleName(to)}`);
  return relative.startsWith('../') ? relative : `./${relative}`;
}
