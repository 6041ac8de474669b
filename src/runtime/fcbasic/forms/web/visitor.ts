import { randomKey } from '../../../bee/platform/secrets.js';
import type { PageContext } from '../../../core/page.js';
import { type Visit, headerOf } from '../../../core/visit.js';

const COOKIE = /(?:^|[;,]) *ssic_visitor=([\da-f]{32})(?![^;, ])/;

const slot = (): { key?: string } => ({});

/** The key in the visitor's cookie. Blank, if there is none. */
export function visitorOf(page: PageContext): string {
  return page.state(slot).key ?? page.ask((visit) => COOKIE.exec(headerOf(visit, 'cookie') ?? '')?.[1]) ?? '';
}

/** Gives a visitor who has no cookie one. */
export function welcome(page: PageContext): void {
  if (visitorOf(page) !== '') return;
  const key = (page.state(slot).key = randomKey());
  page.setHeader('set-cookie', `ssic_visitor=${key}; Path=/; HttpOnly; SameSite=Lax${page.ask(secureOf)}`);
}

/** Whether the browser says that a page of another site has sent the request. */
export function isFromElsewhere(page: PageContext): boolean {
  const header = (name: string): string | undefined => page.ask((visit) => headerOf(visit, name));
  const site = header('sec-fetch-site');
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  // Browsers send that only over HTTPS and to localhost. `null` can come from our own page, under a strict referrer policy.
  const host = header('origin')?.replace(/^https?:\/\//, '');
  return host !== undefined && host !== 'null' && ![header('host'), header('x-forwarded-host')].includes(host);
}

function secureOf(visit: Visit): string {
  return visit.scheme === 'https' || headerOf(visit, 'x-forwarded-proto') === 'https' ? '; Secure' : '';
}
