/** Text for a page of ours, between tags or in a quoted attribute. It is ASCII, and so suits a page in any encoding. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']|[^\t\n -~]/gu, (character) => `&#${character.codePointAt(0)};`);
}
