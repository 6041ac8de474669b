import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { readable, spellingOf } from './literals.js';

/** File systems allow 255 bytes, and a module's name gets `.js.map`. */
const MAX_NAME_BYTES = 200;

/** Gives the file of a template's module, from the root of the modules. */
export type Naming = (path: string) => string;

/**
 * A site's path as a relative file name that means the same to every file system, URL parser and bundler.
 * Any other byte becomes `~` and two hexadecimal digits.
 */
export function safeName(path: string): string {
  if (path.length <= MAX_NAME_BYTES && /^[\w./-]*$/.test(path)) return path.slice(1);
  const unsafe = spellingOf([path]) === 'utf8' ? /[^\w./ +,=@()\x80-\xff-]/g : /[^\w./ +,=@()-]/g;
  const escaped = path.slice(1).replace(unsafe, (byte) => `~${byte.charCodeAt(0).toString(16).padStart(2, '0')}`);
  return readable(escaped.split('/').map(shortened).join('/'));
}

export function moduleName(path: string): string {
  // A folder must not have the name of a file that a build writes.
  return `${safeName(path).replace(/\.(js|json|map|ts)\//gi, '.$1~/')}.js`;
}

/** A naming for the modules of one build. esbuild, like some file systems, takes names that differ in case for one. */
export function distinctNaming(): Naming {
  const [names, taken] = [new Map<string, string>(), new Set<string>()];
  const folded = (name: string): string => name.normalize().toLowerCase();
  return (path) => {
    let name = names.get(path);
    if (name !== undefined) return name;
    name = moduleName(path);
    for (let number = 2; taken.has(folded(name)); number++) name = moduleName(path).replace(/\.js$/, `~~${number}.js`);
    taken.add(folded(name));
    names.set(path, name);
    return name;
  };
}

/** The specifier by which the module of one template imports that of another. */
export function specifierBetween(from: string, to: string, naming: Naming): string {
  const relative = posix.relative(posix.dirname(`/${naming(from)}`), `/${naming(to)}`);
  return relative.startsWith('../') ? relative : `./${relative}`;
}

function shortened(name: string): string {
  if (name.length <= MAX_NAME_BYTES) return name;
  return `${name.slice(0, MAX_NAME_BYTES / 2).replace(/[\x80-\xff]+$/, '')}~${createHash('sha256').update(name).digest('hex').slice(0, 16)}`;
}
