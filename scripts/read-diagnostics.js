import { readFileSync, readdirSync } from 'node:fs';

const DEFINITION = /^\/\*\*((?:(?!\*\/)[^])*)\*\/\nexport const \w+ = (?:(?!\n\n)[^])*?\bcode: '([\w-]+)'/gm;

/** A diagnostic is an exported arrow function with a comment, whose result has a `code`. */
export function readDiagnostics() {
  return readdirSync('src', { recursive: true })
    .filter((name) => /(problems?|diagnostics)\.ts$/.test(name))
    .flatMap((name) => [...readFileSync(`src/${name}`, 'utf8').matchAll(DEFINITION)])
    .map(([, comment, code]) => ({ code, meaning: comment.replace(/\s*\n \*\s*/g, ' ').trim() }));
}
