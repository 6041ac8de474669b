/** Two Japanese characters, of which one may end in a byte of ASCII. In Mac Roman, such bytes follow a letter. */
export const JAPANESE_PAIR =
  /(?<![a-zA-Z])([\x81-\x9f][\x40-\x7e][\x81-\x9f][\x80-\xfc]|[\x81-\x9f][\x80-\xfc][\x81-\x9f][\x40-\x7e])/;
