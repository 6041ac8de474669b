const HOST = /^(?:[\p{L}\d-]+\.)+(\p{L}{2,})(?::\d+)?(?=[/?#]|$)/u;
const MAIL = /^[^\s/:@]+@[^\s/:@]+\.\p{L}{2,}$/u;
/** The usual top-level domains and those of countries, but for the few that are more often the ending of a file. */
const DOMAIN = /^(com|org|net|edu|gov|info|biz|(?!ai|bs|gz|js|md|pl|ps|py|rb|sh)[a-z]{2})$/i;

/** A browser would look for `www.example.org` in the page's own folder. */
export function completeLink(link: HTMLAnchorElement): void {
  const typed = link.getAttribute('href')?.trim() ?? '';
  const [, ending] = HOST.exec(typed) ?? [];
  if (MAIL.test(typed)) link.setAttribute('href', `mailto:${typed}`);
  else if (ending && (/^www\./i.test(typed) || DOMAIN.test(ending))) link.setAttribute('href', `https://${typed}`);
}
