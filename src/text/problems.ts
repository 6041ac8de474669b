/** Code that does not parse holds a character that a word processor or a web page puts in place of a plain one. */
export const pastedCharacter = (
  name: string,
  plain: string,
): { severity: 'warning'; code: string; message: string; hint: string } => ({
  severity: 'warning',
  code: 'pasted-character',
  message: `This is ${name}, which has no meaning in code.`,
  hint: plain ? `Type ${plain} in its place.` : 'Delete it.',
});
