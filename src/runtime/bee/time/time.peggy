// The dates, times and phrases of PHP's strtotime, in lower case.
// @start Items: readonly import('./ast.js').Item[]

{{
  const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
  const DAYS = 'sun mon tue wed thu fri sat'.split(' ');
  const HOURS_EAST = {
    z: 0, ut: 0, utc: 0, gmt: 0, wet: 0, bst: 1, cet: 1, cest: 2, eet: 2, eest: 3, msk: 3, hkt: 8, awst: 8, jst: 9, kst: 9,
    acst: 9.5, aest: 10, acdt: 10.5, aedt: 11, nzst: 12, nzdt: 13, adt: -3, ast: -4, edt: -4, est: -5, cdt: -5, cst: -6,
    mdt: -6, mst: -7, pdt: -7, pst: -8, akdt: -8, akst: -9, hst: -10,
  };

  const date = (year, month, day) => ({ kind: 'date', year: year ?? undefined, month, day });
  const time = (hour, minute, second) => ({ kind: 'time', seconds: hour * 3600 + (minute ?? 0) * 60 + (second ?? 0) });
  const shift = ([unit, size], count) => ({ kind: 'shift', unit, amount: size * count });
}}

Items
  = Gap items:(@Item Gap)+ { return items.flat(); }

Item
  = "@" seconds:$("-"? [0-9]+) { return { kind: 'stamp', seconds: Number(seconds) }; }
  / Relative
  / Date
  / Time
  / day:Weekday { return { kind: 'weekday', day, direction: 0 }; }
  / year:LongYear { return { kind: 'year', year }; }
  / Zone

// As in PHP 4, the words for days keep the time of day.
Relative
  = signs:(@[+-] _)* count:$[0-9]+ _ unit:Unit { return shift(unit, Number(count) * (-1) ** signs.filter((sign) => sign === '-').length); }
  / count:Ordinal __ unit:Unit { return shift(unit, count); }
  / direction:Ordinal __ day:Weekday { return { kind: 'weekday', day, direction }; }
  / word:("yesterday" / "tomorrow" / "today" / "now") End { return shift(['day', 1], { yesterday: -1, tomorrow: 1 }[word] ?? 0); }
  / "ago" End { return { kind: 'ago' }; }

Ordinal
  = "next" { return 1; }
  / ("last" / "previous") { return -1; }
  / "this" { return 0; }

Unit
  = @(
      "year" { return ['year', 1]; }
    / "month" { return ['month', 1]; }
    / "fortnight" { return ['day', 14]; }
    / "week" { return ['day', 7]; }
    / "day" { return ['day', 1]; }
    / "hour" { return ['second', 3600]; }
    / "min" "ute"? { return ['second', 60]; }
    / "sec" "ond"? { return ['second', 1]; }
    ) "s"? End

Date
  = year:LongYear [-/] month:Month [-/] day:Day { return date(year, month, day); }
  / year:LongYear "-" month:MonthName "-" day:Day { return date(year, month, day); }
  / year:LongYear "-" month:Month { return date(year, month, 1); }
  / digits:$[0-9]|8| ![0-9] &{ return /^\d{4}(0[1-9]|1[0-2])([0-2]\d|3[01])$/.test(digits); }
    { return date(Number(digits.slice(0, 4)), Number(digits.slice(4, 6)), Number(digits.slice(6))); }
  / month:Month "/" day:Day year:("/" @Year)? { return date(year, month, day); }
  / day:Day [-.] month:Month [-.] year:LongYear { return date(year, month, day); }
  / year:Year "-" month:Month "-" day:Day { return date(year, month, day); }
  / day:Day Suffix? [-./ ]* month:MonthName year:([-./ ,]* @Year !NotYear)? { return date(year, month, day); }
  / month:MonthName [-. ]* year:LongYear { return date(year, month, 1); }
  / month:MonthName [-. ]* day:Day Suffix? year:([-., ]+ @Year !NotYear)? { return date(year, month, day); }
  / month:MonthName { return date(undefined, month, undefined); }

NotYear = ":" / _ (Meridiem / Unit)

Time
  = "t"? hour:Small minute:([:.] @Sixty)? second:([:.] @Sixty)? _ meridiem:Meridiem &{ return hour >= 1 && hour <= 12; }
    { return time((hour % 12) + (meridiem === 'p' ? 12 : 0), minute, second); }
  / "t"? hour:Small ":" minute:Sixty second:(":" @Sixty ("." [0-9]+)?)? &{ return hour <= 24; } { return time(hour, minute, second); }
  / "noon" End { return time(12); }
  / "midnight" End { return time(0); }

Meridiem = @[ap] "."? "m" "."? End

Zone
  = "gmt"? sign:[+-] hours:$[0-9]|1..2| minutes:(":"? @$[0-9]|2|)? ![0-9]
    { return { kind: 'zone', offset: Number(`${sign}1`) * (hours * 3600 + Number(minutes) * 60) }; }
  / "("? name:$[a-z]+ ")"? &{ return Object.hasOwn(HOURS_EAST, name); } { return { kind: 'zone', offset: HOURS_EAST[name] * 3600 }; }

MonthName
  = name:$[a-z]+ &{ return /^(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|(nov|dec)(ember)?)$/.test(name); }
    { return MONTHS.indexOf(name.slice(0, 3)) + 1; }

Weekday
  = name:$[a-z]+ &{ return /^((sun|mon|fri)(day)?|tue(s|sday)?|wed(nes|nesday)?|thu(r|rs|rsday)?|sat(urday)?)$/.test(name); }
    { return DAYS.indexOf(name.slice(0, 3)); }

Year
  = LongYear
  / year:Small { return year + (year < 70 ? 2000 : 1900); }

LongYear = [0-9]|4| ![0-9] { return Number(text()); }

Month = @number:Small &{ return number >= 1 && number <= 12; }

Day = @number:Small &{ return number <= 31; }

Sixty = @number:Small &{ return number <= 60; }

Small = [0-9]|1..2| ![0-9] { return Number(text()); }

Suffix = ("st" / "nd" / "rd" / "th") End

End = ![a-z]

Gap = [ \t\r\n,.]*

_ = [ \t]*

__ = [ \t]+
