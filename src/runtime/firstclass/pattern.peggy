// The grep-style patterns of FirstClass script, translated to RegExp source as they are read.
// @start Pattern: string

{{
  import { byteSource, invert, range as between, setSource, union } from '../regex/byte-set.js';

  const codeOf = (character) => character.charCodeAt(0);
}}

{
  let groups = 0;
}

Pattern
  = start:"^"? body:Sequence end:"$"? { return `${start ?? ''}${body}${end ?? ''}`; }

Sequence
  = pieces:Piece* { return pieces.join(''); }

Piece
  = atom:Atom marks:$[*+]* { return atom + (marks.includes('*') ? '*' : marks.slice(0, 1)); }

Atom
  = "\\(" body:Sequence ("\\)" / "" { error('a \\( is not closed'); }) { groups++; return `(${body})`; }
  / "\\" number:[1-9] { return Number(number) > groups ? error(`there is no group ${number}`) : `(?:\\${number})`; }
  / "." { return '[^]'; }
  / "[" negated:"^"? first:Member rest:(!"]" @Member)* "]"
    {
      const set = union([first, ...rest]);
      return setSource(negated ? invert(set) : set);
    }
  / "[" { error('a [ is not closed'); }
  / !("$" !. / "\\)") character:Character { return byteSource(codeOf(character)); }

Member
  = from:Character to:("-" !"]" @Character)? { return between(codeOf(from), codeOf(to ?? from)); }

Character
  = "\\" @.
  / .
