// The database drivers are native code or the site owner's choice, so no bundle holds them.

import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { PortError } from '../../runtime/ports/port-error.js';

type DriverName = 'libsql' | 'mysql2' | 'pg';

/** The versions that the tests run on. An older `pg` runs several statements at once, and an older `mysql2` changes dates. */
export const OLDEST = { mysql2: '3.27.0', pg: '8.23.1' } as const;

export function loadDriver<Driver>(name: keyof typeof OLDEST): Driver {
  checkVersion(name);
  const file = locateDriver(name);
  return createRequire(file)(file) as Driver;
}

export function locateDriver(name: DriverName): string {
  const file = resolve(name);
  if (file === undefined)
    throw new PortError('failed', `This database needs the package ${name}. Run: npm install ${name}`);
  return file;
}

/** For the start of a site, so that a driver that is too old is not first heard of from a visitor. */
export function checkDriverOf(url = ''): void {
  if (url.startsWith('mysql:')) checkVersion('mysql2');
  if (/^postgres(ql)?:/.test(url)) checkVersion('pg');
}

function checkVersion(name: keyof typeof OLDEST): void {
  const file = resolve(`${name}/package.json`);
  if (file === undefined) return;
  const { version } = createRequire(file)(file) as { version: string };
  if (version.localeCompare(OLDEST[name], 'en', { numeric: true }) < 0)
    throw new PortError(
      'denied',
      `This database needs the package ${name} ${OLDEST[name]} or later, and ${version} is installed. Run: npm install ${name}@latest`,
    );
}

/** If a bundle has no driver beside it, the program that runs it, such as `ssic serve`, may have one. */
function resolve(specifier: string): string | undefined {
  for (const base of [(): string => import.meta.url, (): string => realpathSync(process.argv[1] ?? '.')]) {
    try {
      return createRequire(base()).resolve(specifier);
    } catch {
      // It is not installed there.
    }
  }
  return undefined;
}
