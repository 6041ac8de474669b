const LEGACY_TAGS = 'big center del font img ins marquee nobr strike tt'.split(' ');
const ATTRIBUTES =
  'align alt background bgcolor border cellpadding cellspacing class clear color colspan dir face height href hspace lang name noshade nowrap rowspan size src start style target title type valign vspace width'.split(
    ' ',
  );

/** Keeps the markup of old pages, and drops all that can run. */
export async function withoutScripts(html: string): Promise<string> {
  const { default: sanitise } = await import('sanitize-html');
  return sanitise(html, {
    allowedTags: [...sanitise.defaults.allowedTags, ...LEGACY_TAGS],
    allowedAttributes: { '*': ATTRIBUTES },
    allowedSchemesAppliedToAttributes: ['href', 'src', 'background'],
    parseStyleAttributes: false,
  });
}
