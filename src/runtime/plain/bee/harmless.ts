// A string that plain code gives to a command is data. Where that would keep the page's own words from working, a string
// that fits one of these patterns counts as the page's. None can do more than a visitor's text could.

/** `Name`, `substr:Name` or `Walks desc, ID`. */
export const NAMES = /^(\w+(:\w+)?(\.\w+)?( (asc|desc))?(, ?(?=\w)|$))*$/i;

/** Text in which nothing can be expanded. */
const NO_MACRO = /^[^{]*$/;

/** For an attribute that works alike whoever wrote it. */
export const DATA = /$^/;

/** The page's own `!` negates one. */
const FLAG = /^\w*$/;

const ADDRESS = /^[^,;:]*$/;

/** By command, and then by attribute. One that is not listed takes the page's own words only from `trusted`. */
export const HARMLESS: Readonly<Record<string, Readonly<Record<string, RegExp>>>> = {
  login: { password: DATA },
  mailto: {
    mailto: ADDRESS,
    to: ADDRESS,
    cc: ADDRESS,
    bcc: ADDRESS,
    from: ADDRESS,
    replyto: ADDRESS,
    subject: DATA,
    body: DATA,
  },
  sleep: { sleep: DATA },
  text: {
    text: /^\w*(:\w*)?$/,
    init: NO_MACRO,
    default: NO_MACRO,
    editprompt: NO_MACRO,
    webpath: DATA,
    textpath: DATA,
    display: FLAG,
    edit: FLAG,
    anchor: DATA,
  },
  upload: { upload: /^\w*$/ },
};
