// The grep-style patterns of FirstClass script, translated to PCRE as they are read.
// @start Pattern: string

{{
  import { ALL_BYTES, NO_BYTES, byteSource, invert, range as between, setSource, union } from '../regex/byte-set.js';

  const codeOf = (character) => character.charCodeAt(0);
  const classSource = (set) => (set === ALL_BYTES ? '.' : set === NO_BYTES ? '[^\\s\\S]' : setSource(set));
}}

{
  let [groups, depth] = [0, 0];
}

Pattern
  = start:"^"? body:Sequence end:"$"? { return `${start ?? ''}${body}${end ?? ''}`; }

Sequence
  = pieces:Piece* { return pieces.join(''); }

Piece
  = atom:Atom marks:$[*+]* { return atom + (marks.includes('*') ? '*' : marks.slice(0, 1)); }

Atom
  = Opening body:Sequence ("\\)" / "" { error('a \\( is not closed'); }) { groups++; depth--; return `(${body})`; }
  / "\\" number:[1-9] { return Number(number) > groups ? error(`there is no group ${number}`) : `(?:\\${number})`; }
  / "." { return '.'; }
  / "[" negated:"^"? first:Member rest:(!"]" @Member)* "]"
    {
      const set = union([first, ...rest]);
      return classSource(negated ? invert(set) : set);
    }
  / "[" { error('a [ is not closed'); }
  / !("$" !. / "\\)") character:Character { return byteSource(codeOf(character)); }

Opening
  = "\\(" { if (++depth > 200) error('groups are nested too deeply'); }

Member
  = from:Character to:("-" !"]" @Character)? { return between(codeOf(from), codeOf(to ?? from)); }

Character
  = "\\" @.
  / .
