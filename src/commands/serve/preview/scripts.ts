// The scripts that the preview adds to a page, and where they go.
import { NONCE } from './policy.js';

/** A script ahead of the doctype would put the page in quirks mode. */
const PROLOGUE = /^(?:\xef\xbb\xbf|\uFEFF)?(?:(?:\s|<!--(?:[^-]|-(?!->))*-->|<\?[^>]*>)*<!doctype[^>]*>)?/i;
const CHARSET = /<meta\s[^<>]*charset\s*=[^<>]*>/i;
const HEAD_BYTES = 65_536;

/**
 * Reloads the page when the server tells of another version. A browser allows six connections to a server, so only the
 * page that was shown last holds one, and passes on what it hears.
 */
export function reloadScript(path: string, version: number): string {
  return script(`
  const url = location.protocol + '//' + location.host + ${literal(path)};
  const others = new BroadcastChannel(url);
  let events, since;
  const hear = (version) => version === '${version}' || location.reload();
  const hangUp = () => (events = void events?.close());
  const listen = () => {
    if (events || document.hidden) return;
    events = new EventSource(url);
    events.onmessage = ({ data }) => (others.postMessage({ version: data }), hear(data));
    others.postMessage({ since: (since = Date.now() + Math.random()) });
  };
  const handOver = () => events && (hangUp(), others.postMessage({ isVacant: true }));
  others.onmessage = ({ data }) => {
    if (data.version) hear(data.version);
    else if (data.isVacant) listen();
    else if (data.since > since) hangUp();
  };
  document.addEventListener('visibilitychange', () => (document.hidden ? handOver() : listen()));
  addEventListener('pagehide', handOver);
  addEventListener('pageshow', ({ persisted }) => persisted && listen());
  listen();`);
}

/** At the start, where no unclosed tag, comment or frameset of the page can swallow them. */
export function withScripts(page: string, scripts: string): string {
  if (scripts === '') return page;
  const start = page.slice(0, HEAD_BYTES);
  const [prologue = ''] = PROLOGUE.exec(start) ?? [];
  // Browsers look for this tag only in the first kilobyte, which the scripts would fill. So it is repeated before them.
  const [charset = ''] = CHARSET.exec(start.replace(/<!--[^]*?-->/g, '')) ?? [];
  return prologue + charset + scripts + page.slice(prologue.length);
}

/** It takes itself out of the document, since pages look for their own first script. */
export function script(code: string): string {
  return `<script data-ssic nonce="${NONCE}">(() => {\n  document.currentScript.remove();${code}\n})();</script>`;
}

export function literal(text: string): string {
  return JSON.stringify(text).replace(/<|[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
