import iconv from 'iconv-lite';

/** A file for `siteFolder`, with these bytes. */
export const asFile = (bytes) => ({ base64: bytes.toString('base64') });

export const savedAs = (text, encoding) => iconv.encode(text, encoding);

/** The ways in which a text can come as UTF-16. */
export const UTF16 = {
  'little-endian': (text) => savedAs(`\uFEFF${text}`, 'utf16le'),
  'big-endian': (text) => savedAs(`\uFEFF${text}`, 'utf16be'),
  'little-endian with no mark': (text) => savedAs(text, 'utf16le'),
  'big-endian with no mark': (text) => savedAs(text, 'utf16be'),
  'with an odd length': (text) => Buffer.concat([savedAs(`\uFEFF${text}`, 'utf16le'), Buffer.from('\x1a')]),
};
