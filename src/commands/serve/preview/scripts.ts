/** Reloads the page when the server tells of another version. A hidden tab lets go, as a browser allows six connections. */
export function reloadScript(url: string, version: number): string {
  return script(`
  let events;
  const listen = () => {
    events?.close();
    if (document.hidden) return;
    events = new EventSource(${literal(url)});
    events.onmessage = ({ data }) => data === '${version}' || location.reload();
  };
  document.addEventListener('visibilitychange', listen);
  listen();`);
}

/** Shows markup of ours where the page's styles cannot reach it. */
export function overlayScript(html: string): string {
  if (html === '') return '';
  return script(`
  const host = document.createElement('ssic-errors');
  host.attachShadow({ mode: 'open' }).innerHTML = ${literal(html)};
  addEventListener('DOMContentLoaded', () => document.documentElement.append(host));`);
}

/** At the end, so that all of the page's own bytes keep their places. A frameset's end is too late for a script. */
export function withScripts(page: string, scripts: string): string {
  const frameset = page.search(/<frameset\b/i);
  return frameset < 0 ? page + scripts : page.slice(0, frameset) + scripts + page.slice(frameset);
}

function script(code: string): string {
  return `<script data-ssic>(() => {${code}\n})();</script>\n`;
}

function literal(text: string): string {
  return JSON.stringify(text).replace(/<|[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
