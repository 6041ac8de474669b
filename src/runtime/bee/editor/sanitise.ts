const LEGACY_TAGS = 'big center del font img ins marquee nobr strike tt'.split(' ');
const ATTRIBUTES =
  'align alt background bgcolor border cellpadding cellspacing class clear color colspan dir face height href hspace lang name noshade nowrap rowspan size src start style target title type valign vspace width'.split(
    ' ',
  );
const WITHIN_WORDS = /<\/?(a|b|em|font|i|span|strong|u)\b[^<>]*>/gi;
const EXCERPT_SOURCE = 4000;

/** Keeps the markup of old pages, and drops all that can run. `hasLost` is false if only the spelling has changed. */
export async function withoutScripts(html: string): Promise<{ html: string; hasLost: boolean }> {
  const { default: sanitise } = await import('sanitize-html');
  const safe = sanitise(html, {
    allowedTags: [...sanitise.defaults.allowedTags, ...LEGACY_TAGS],
    allowedAttributes: { '*': ATTRIBUTES },
    allowedSchemesAppliedToAttributes: ['href', 'src', 'background'],
    parseStyleAttributes: false,
  });
  const whole = sanitise(html, {
    allowedTags: false,
    allowedAttributes: false,
    allowVulnerableTags: true,
    allowedSchemesAppliedToAttributes: [],
    parseStyleAttributes: false,
  });
  return { html: safe, hasLost: safe !== whole };
}

/** The start of a text as a reader sees it. */
export async function wordsOf(html: string): Promise<string> {
  const { Parser } = await import('htmlparser2');
  const pieces: string[] = [];
  const gap = (): void => void pieces.push(' ');
  new Parser({ ontext: (text) => pieces.push(text), onopentag: gap, onclosetag: gap }).end(
    html.slice(0, EXCERPT_SOURCE).replace(WITHIN_WORDS, ''),
  );
  return pieces.join('').replace(/\s+/g, ' ').trim();
}
