import type { ListingRules, Rules, Scope } from './rules.js';

/** Lays the rules of a folder or a section over those above it. */
export function mergeRules<Above extends Rules>(above: Above, own: Rules): Above {
  const { redirects, errorDocuments, marks, variables, headers, requestHeaders, expires, listing, at } = own;
  return {
    ...above,
    ...own,
    ...(redirects && { redirects: joined(redirects, above.redirects) }),
    ...(errorDocuments && { errorDocuments: without('default', { ...above.errorDocuments, ...errorDocuments }) }),
    ...(marks && { marks: joined(above.marks, marks) }),
    ...(variables && { variables: without(null, { ...above.variables, ...variables }) }),
    ...(headers && { headers: joined(above.headers, headers) }),
    ...(requestHeaders && { requestHeaders: joined(above.requestHeaders, requestHeaders) }),
    ...(expires && { expires: { ...above.expires, ...expires } }),
    ...(listing && { listing: mergeListings(above.listing ?? {}, listing) }),
    ...(at && { at: { ...above.at, ...at } }),
  };
}

/** Apache applies the folders' own lines, then `<Files>` sections, and then `<If>` sections. */
export function rankOf({ files, when }: Scope): number {
  return when ? 2 : files ? 1 : 0;
}

function mergeListings(above: ListingRules, own: ListingRules): ListingRules {
  const { options, ignored, descriptions } = own;
  return {
    ...above,
    ...own,
    // `none` marks options that start afresh.
    ...(options && !options.none && { options: { ...above.options, ...options } }),
    // A list that starts with an empty name follows an `IndexIgnoreReset`.
    ...(ignored?.[0] && { ignored: joined(above.ignored, ignored) }),
    ...(descriptions && { descriptions: joined(descriptions, above.descriptions) }),
  };
}

function joined<Item>(first: readonly Item[] = [], second: readonly Item[] = []): Item[] {
  return [...first, ...second];
}

function without<Value>(unwanted: unknown, record: Record<string, Value>): Record<string, Value> {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== unwanted));
}
