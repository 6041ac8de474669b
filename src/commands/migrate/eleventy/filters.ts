// The source of the filters that a project can get. It gets only those that its templates use.

/** By name. A filter that mentions another of these, or a helper, gets that too. */
export const FILTERS: Readonly<Record<string, string>> = {
  escape_html: String.raw`/** Escapes as the old server did. Liquid's own "escape" spells the quotes differently. */
function escape_html(text) {
  const entities = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
  return String(text ?? "").replace(/[&<>"]/g, (mark) => entities[mark]);
}`,
  echo: String.raw`/** Escaped text, or a word for a variable that is not set. */
function echo(text, unset = "(none)") {
  return text?.valueOf() == null ? unset : escape_html(text);
}`,
  if_unset: String.raw`/** Unlike "default", it keeps empty text. */
function if_unset(text, fallback) {
  return text?.valueOf() ?? fallback;
}`,
  escape_url: String.raw`/** Escapes a path, with the hexadecimal digits in lower case. */
function escape_url(text) {
  return text.replace(/[^\w!$&'()*+,\-./:;=@~]+/g, (run) => encodeURIComponent(run).toLowerCase());
}`,
  unescape_url: String.raw`/** Unlike "url_decode", it keeps each plus. */
function unescape_url(text) {
  return text.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}`,
  encode_url: String.raw`/** Escapes what cannot stand in a URL. */
function encode_url(text) {
  return text.replace(/([^!-~]|["#%'<>\\^\x60{|}])+/g, (run) => encodeURIComponent(run).replaceAll("'", "%27"));
}`,
  match: String.raw`/** The match of a regular expression and its groups, or nothing. */
function match(text, pattern, flags = "") {
  return new RegExp(pattern, "s" + flags).exec(text ?? "") ?? undefined;
}`,
  argument: String.raw`/** One argument of a query, as it is written. */
function argument(query, name) {
  const pair = (query ?? "").split("&").find((each) => each.toLowerCase().startsWith(name + "="));
  return pair?.slice(name.length + 1);
}`,
  strftime: String.raw`/** A date in the format of C's strftime, in the site's time zone unless another is named. */
function strftime(date, format, timeZone = TIME_ZONE) {
  const part = (type, options, locale = "en-US") =>
    new Intl.DateTimeFormat(locale, { timeZone, ...options }).formatToParts(date).find((each) => each.type === type).value;
  const [, sign = "+", hours = "00", minutes = "00"] = /([+-])(\d\d):(\d\d)/.exec(part("timeZoneName", { timeZoneName: "longOffset" })) ?? [];
  const local = new Date(+date + (sign + 1) * (hours * 60 + +minutes) * 60_000);
  const [year, hour] = [local.getUTCFullYear(), local.getUTCHours()];
  const zoneNames = () => ["en-US", "en-GB", "en-AU", "en-IN"].map((locale) => part("timeZoneName", { timeZoneName: "short" }, locale));
  const pad = (number, fill = "0", width = 2) => String(number).padStart(width, fill);
  const codes = {
    a: () => codes.A().slice(0, 3),
    A: () => part("weekday", { weekday: "long" }),
    b: () => codes.B().slice(0, 3),
    B: () => part("month", { month: "long" }),
    d: () => pad(local.getUTCDate()),
    e: () => pad(local.getUTCDate(), " "),
    H: () => pad(hour),
    I: () => pad(hour % 12 || 12),
    j: () => pad(Math.floor((local - Date.UTC(year, 0, 0)) / 86_400_000), "0", 3),
    k: () => pad(hour, " "),
    l: () => pad(hour % 12 || 12, " "),
    m: () => pad(local.getUTCMonth() + 1),
    M: () => pad(local.getUTCMinutes()),
    n: () => "\n",
    p: () => (hour < 12 ? "AM" : "PM"),
    P: () => codes.p().toLowerCase(),
    s: () => Math.floor(date / 1000),
    S: () => pad(local.getUTCSeconds()),
    t: () => "\t",
    u: () => local.getUTCDay() || 7,
    w: () => local.getUTCDay(),
    y: () => pad(year % 100),
    Y: () => year,
    z: () => sign + hours + minutes,
    Z: () => (timeZone === "GMT" ? "GMT" : (zoneNames().find((name) => /^[A-Z]+$/.test(name)) ?? sign + hours)),
    "%": () => "%",
  };
  const short = { c: "%a %b %e %T %Y", D: "%m/%d/%y", F: "%Y-%m-%d", h: "%b", r: "%I:%M:%S %p", R: "%H:%M", T: "%H:%M:%S", x: "%D", X: "%T" };
  return format.replace(/%(-?)(.)/g, (whole, isBare, code) => {
    const text = code in short ? strftime(date, short[code], timeZone) : String(codes[code]?.() ?? whole);
    return isBare ? text.replace(/^[0 ]+(?=.)/, "") : text;
  });
}`,
  file_date: String.raw`/** The time of a file: the one in config/old-files.json, or else the one on the disk. */
function file_date(file) {
  return new Date(OLD_FILES[posix.normalize(file)]?.date ?? statSync(join(SOURCE, file)).mtime);
}`,
  file_size: String.raw`/** The size of a file, as "1,234" in the format "bytes", and otherwise in four characters such as "1.2K". */
function file_size(file, format) {
  const size = OLD_FILES[posix.normalize(file)]?.size ?? statSync(join(SOURCE, file)).size;
  if (format === "bytes") return size.toLocaleString("en-US");
  if (size < 973) return String(size).padStart(3) + " ";
  let [whole, rest, unit] = [size, 0, -1];
  for (; whole >= 973; unit++) [whole, rest] = [Math.floor(whole / 1024), whole % 1024];
  const isShort = whole < 9 || (whole === 9 && rest < 973);
  const number = isShort ? (whole + Math.floor((rest * 5 + 256) / 512) / 10).toFixed(1) : String(whole + (rest >= 512 ? 1 : 0));
  return number.padStart(3) + "KMGT"[unit];
}`,
  resolve: String.raw`/** A path from the site's root, for one that may be relative to a folder: by default the page's. */
function resolve(file, folder = folderOfPage(this)) {
  return posix.resolve(folder, file ?? "");
}`,
  exists: String.raw`/** Whether the site has a file. */
function exists(file) {
  return existsSync(join(SOURCE, file ?? "")) && statSync(join(SOURCE, file ?? "")).isFile();
}`,
  link: String.raw`/** Points a link at a page's new name, if it leads from this page to one that was renamed. */
function link(url) {
  const [, file, rest] = /^([^?#]*)(.*)$/s.exec(url ?? "");
  const renamed = file.replace(/\.\w+$/, (extension) => NEW_EXTENSIONS[extension] ?? extension);
  const isHere = (each) => exists(posix.resolve(folderOfPage(this), unescape(each)));
  return (!isHere(file) && isHere(renamed) ? renamed : file) + rest;
}`,
  verbatim: String.raw`/** The bytes of a file that is published as it stands, and so is not read as Liquid. */
function verbatim(file) {
  return asRaw(readFileSync(join(SOURCE, file)));
}`,
  bytes: String.raw`/** Text that is written in another character set than the rest of its page. */
function bytes(text, charset) {
  return asRaw(encode(text, charset));
}`,
  integer: String.raw`/** The whole number with which a text starts, or 0. */
function integer(text) {
  return parseInt(text, 10) || 0;
}`,
  is_true: String.raw`/** Zero and empty text are false. */
function is_true(text) {
  return !/^(-?0+)?$/.test(text ?? "");
}`,
  compare: String.raw`/** -1, 0 or 1: as numbers if both are, and otherwise as text. */
function compare(left = "", right = "") {
  return areNumbers(left, right) ? Math.sign(left - right) : left < right ? -1 : Number(left > right);
}`,
  add: String.raw`/** The sum of two numbers, and otherwise the texts joined. */
function add(left = "", right = "") {
  return areNumbers(left, right) ? String(Number(left) + Number(right)) : left + right;
}`,
  quotient: String.raw`/** Rounds towards zero. */
function quotient(left, right) {
  return Math.trunc(left / right);
}`,
  remainder: String.raw`/** It has the sign of the left side. */
function remainder(left, right) {
  return left % right;
}`,
  text_before: String.raw`/** All of a text that has no such separator. */
function text_before(text, separator) {
  return text.split(separator)[0];
}`,
  text_after: String.raw`/** What follows the first separator. */
function text_after(text, separator) {
  return text.split(separator).slice(1).join(separator);
}`,
  label: String.raw`/** The label with a number in a list such as "one=1;two;ten=10". One without a number follows the one before it. */
function label(items, number, first = 0) {
  let current = first - 1;
  for (const item of items.split(items.includes(";") ? ";" : ",")) {
    const [, text, own] = /^(.*?)(?:=(-?\d+))?$/s.exec(item);
    current = Number(own ?? current + 1);
    if (current === number) return text;
  }
  return "";
}`,
  substring: String.raw`/** From one position up to and including another, counted from 0. */
function substring(text, start, end = Infinity) {
  return (text ?? "").slice(Math.max(start, 0), Math.max(end + 1, 0));
}`,
};

export const HELPERS: Readonly<Record<string, string>> = {
  folderOfPage: String.raw`function folderOfPage({ context }) {
  return posix.dirname(context.getSync(["page", "inputPath"]).slice("./src".length));
}`,
  areNumbers: String.raw`function areNumbers(...texts) {
  return texts.every((text) => /^-?\d+$/.test(text));
}`,
  asRaw: String.raw`/** Text that "encode" turns back into these bytes, whatever the page's character set is. */
function asRaw(buffer) {
  return buffer.toString("latin1").replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(0xdc00 + byte.charCodeAt(0)));
}`,
  encode: String.raw`/**
 * The bytes of a page. A character that its character set lacks becomes a reference such as "&#8364;". The code points
 * from U+DC80 to U+DCFF, which are no characters, stand for the single bytes from 80 to FF.
 */
export function encode(text, charset) {
  const inBytes = (character) => {
    const code = character.codePointAt(0);
    if (code >= 0xdc80 && code <= 0xdcff) return String.fromCharCode(code - 0xdc00);
    return charset === "utf-8" ? Buffer.from(character).toString("latin1") : (tableOf(charset).get(character) ?? "&#" + code + ";");
  };
  return Buffer.from(text.replace(/[^\0-\x7f]/gu, inBytes), "latin1");
}

const tables = new Map();

/** JavaScript can only decode the old character sets, so the way back is found by decoding everything. */
function tableOf(charset) {
  if (tables.has(charset)) return tables.get(charset);
  const [table, decoder] = [new Map(), new TextDecoder(charset)];
  const learn = (...codes) => {
    const character = decoder.decode(Uint8Array.from(codes), { stream: true }) + decoder.decode();
    const isCharacter = /^[^\0-\x7f\ufffd]$/u.test(character);
    if (isCharacter && !table.has(character)) table.set(character, String.fromCharCode(...codes));
    return isCharacter;
  };
  for (let lead = 0x80; lead <= 0xff; lead++) if (!learn(lead)) for (let trail = 0x40; trail <= 0xfe; trail++) learn(lead, trail);
  tables.set(charset, table);
  return table;
}`,
};
