// Typical BASIC programs, each with the JavaScript that a person would write for the same job.
export const KERNELS = {
  sieve: {
    source: `Const TOP = 1000000
      Sub Main()
        Dim crossed(TOP) As Long, p As Long, k As Long, count As Long
        For p = 2 To TOP - 1
          If crossed(p) = 0 Then
            count = count + 1
            For k = p + p To TOP - 1 Step p : crossed(k) = 1 : Next
          End If
        Next
        Print count;
      End Sub`,
    byHand: () => {
      const crossed = new Int32Array(1e6);
      let count = 0;
      for (let p = 2; p < 1e6; p++) {
        if (crossed[p] !== 0) continue;
        count++;
        for (let k = p + p; k < 1e6; k += p) crossed[k] = 1;
      }
      return `${count}`;
    },
  },
  sort: {
    source: `Const N = 50000
      Sub Quick(ByRef v() As Long, lo As Long, hi As Long)
        Dim i As Long, j As Long, pivot As Long, t As Long
        If lo >= hi Then Exit Sub
        i = lo : j = hi : pivot = v((lo + hi) \\ 2)
        Do While i <= j
          While v(i) < pivot : i = i + 1 : Wend
          While v(j) > pivot : j = j - 1 : Wend
          If i <= j Then t = v(i) : v(i) = v(j) : v(j) = t : i = i + 1 : j = j - 1
        Loop
        Quick(v, lo, j) : Quick(v, i, hi)
      End Sub
      Sub Main()
        Dim v(N) As Long, i As Long, seed As Long
        For i = 0 To N - 1 : seed = (seed * 75 + 74) Mod 65537 : v(i) = seed : Next
        Quick(v, 0, N - 1)
        Print v(0); " "; v(N \\ 2); " "; v(N - 1);
      End Sub`,
    byHand: () => {
      const v = new Int32Array(50_000);
      for (let i = 0, seed = 0; i < v.length; i++) v[i] = seed = (seed * 75 + 74) % 65_537;
      quick(v, 0, v.length - 1);
      return `${v[0]} ${v[25_000]} ${v[49_999]}`;
    },
  },
  'ByRef elements': {
    source: `Sub Swap(ByRef a As Long, ByRef b As Long) : Dim t As Long : t = a : a = b : b = t : End Sub
      Sub Main()
        Dim v(1 To 2000) As Long, i As Long, j As Long
        For i = 1 To 2000 : v(i) = i * 7919 Mod 2003 : Next
        For i = 1 To 1999
          For j = 1 To 2000 - i
            If v(j) > v(j + 1) Then Swap(v(j), v(j + 1))
          Next
        Next
        Print v(1000);
      End Sub`,
    byHand: () => {
      const v = Int32Array.from({ length: 2000 }, (_, i) => ((i + 1) * 7919) % 2003);
      for (let i = 1; i < 2000; i++) for (let j = 0; j < 2000 - i; j++) if (v[j] > v[j + 1]) swap(v, j, j + 1);
      return `${v[999]}`;
    },
  },
  recursion: {
    source: `Function Fib(n As Long) As Long
        If n < 2 Then Fib = n Else Fib = Fib(n - 1) + Fib(n - 2)
      End Function
      Sub Main() : Print Fib(28); : End Sub`,
    byHand: () => `${fib(28)}`,
  },
  'string building': {
    source: `Dim s As String, i As Long
      For i = 1 To 50000 : s = s & Chr(65 + i Mod 26) & i & "," : Next
      Print Len(s); Right(s, 20);`,
    byHand: () => {
      let s = '';
      for (let i = 1; i <= 50_000; i++) s += `${String.fromCharCode(65 + (i % 26))}${i},`;
      return s.length + s.slice(-20);
    },
  },
  'matrix product': {
    source: `Const N = 120
      Sub Main()
        Dim a(N, N) As Double, b(N, N) As Double, c(N, N) As Double
        Dim i As Long, j As Long, k As Long, sum As Double
        For i = 0 To N - 1 : For j = 0 To N - 1 : a(i, j) = i + j : b(i, j) = i - j : Next : Next
        For i = 0 To N - 1
          For j = 0 To N - 1
            sum = 0
            For k = 0 To N - 1 : sum = sum + a(i, k) * b(k, j) : Next
            c(i, j) = sum
          Next
        Next
        Print c(1, 2); " "; c(N - 1, N - 1);
      End Sub`,
    byHand: () => {
      const n = 120;
      const a = new Float64Array(n * n);
      const b = new Float64Array(n * n);
      const c = new Float64Array(n * n);
      for (let i = 0; i < n; i++) {
        for (let j = 0; j < n; j++) {
          a[i * n + j] = i + j;
          b[i * n + j] = i - j;
        }
      }
      for (let i = 0; i < n; i++) {
        for (let j = 0; j < n; j++) {
          let sum = 0;
          for (let k = 0; k < n; k++) sum += a[i * n + k] * b[k * n + j];
          c[i * n + j] = sum;
        }
      }
      return `${c[n + 2]} ${c[n * n - 1]}`;
    },
  },
  'Double maths': {
    source: `Dim row As Long, column As Long, n As Long, total As Long, x As Double, y As Double, t As Double
      For row = 0 To 99
        For column = 0 To 99
          x = 0 : y = 0 : n = 0
          Do While n < 200 And x * x + y * y <= 4
            t = x * x - y * y + column / 40 - 2
            y = 2 * x * y + row / 50 - 1
            x = t : n = n + 1
          Loop
          total = total + n
        Next
      Next
      Print total;`,
    byHand: () => {
      let total = 0;
      for (let row = 0; row < 100; row++) {
        for (let column = 0; column < 100; column++) {
          let n = 0;
          for (let x = 0, y = 0; n < 200 && x * x + y * y <= 4; n++) {
            const t = x * x - y * y + column / 40 - 2;
            y = 2 * x * y + row / 50 - 1;
            x = t;
          }
          total += n;
        }
      }
      return `${total}`;
    },
  },
  scanning: {
    source: `Dim s As String, i As Long, at As Long, vowels As Long, words As Long
      s = "the tide turns at noon, "
      For i = 1 To 13 : s = s & s : Next
      For i = 1 To Len(s)
        If InStr("aeiou", Mid(s, i, 1)) > 0 Then vowels = vowels + 1
      Next
      at = InStr(s, " ")
      While at > 0 : words = words + 1 : at = InStr(at + 1, s, " ") : Wend
      Print vowels; " "; words;`,
    byHand: () => {
      const s = 'the tide turns at noon, '.repeat(2 ** 13);
      let vowels = 0;
      let words = 0;
      for (let i = 0; i < s.length; i++) if ('aeiou'.includes(s[i])) vowels++;
      for (let at = s.indexOf(' '); at >= 0; at = s.indexOf(' ', at + 1)) words++;
      return `${vowels} ${words}`;
    },
  },
  records: {
    source: `Type Boat
        Place As Double
        Speed As Double
        Turns As Long
      End Type
      Dim boats(1 To 500) As Boat
      Sub Sail(ByRef b As Boat)
        b.Place = b.Place + b.Speed
        If b.Place < 0 Or b.Place > 100 Then b.Speed = -b.Speed : b.Turns = b.Turns + 1
      End Sub
      Sub Main()
        Dim i As Long, tick As Long, turns As Long
        For i = 1 To 500 : boats(i).Speed = i / 64 : Next
        For tick = 1 To 4000
          For i = 1 To 500 : Sail(boats(i)) : Next
        Next
        For i = 1 To 500 : turns = turns + boats(i).Turns : Next
        Print turns;
      End Sub`,
    byHand: () => {
      const boats = Array.from({ length: 500 }, (_, i) => ({ place: 0, speed: (i + 1) / 64, turns: 0 }));
      for (let tick = 0; tick < 4000; tick++) for (let i = 0; i < 500; i++) sail(boats[i]);
      return `${boats.reduce((sum, { turns }) => sum + turns, 0)}`;
    },
  },
  'Gosub and Goto': {
    source: `Dim start As Long, n As Long, steps As Long
      10 start = start + 1 : n = start
      20 If n = 1 Then Goto 40
      30 Gosub 100 : Goto 20
      40 If start < 20000 Then Goto 10
      50 Print steps; : End
      100 If n Mod 2 = 0 Then n = n \\ 2 Else n = 3 * n + 1
      110 steps = steps + 1 : Return`,
    byHand: () => {
      let steps = 0;
      for (let start = 1; start <= 20_000; start++)
        for (let n = start; n !== 1; steps++) n = n % 2 === 0 ? n >> 1 : 3 * n + 1;
      return `${steps}`;
    },
  },
};

function quick(v, lo, hi) {
  if (lo >= hi) return;
  const pivot = v[(lo + hi) >> 1];
  let i = lo;
  let j = hi;
  while (i <= j) {
    while (v[i] < pivot) i++;
    while (v[j] > pivot) j--;
    if (i > j) break;
    const t = v[i];
    v[i++] = v[j];
    v[j--] = t;
  }
  quick(v, lo, j);
  quick(v, i, hi);
}

function swap(v, a, b) {
  const t = v[a];
  v[a] = v[b];
  v[b] = t;
}

function fib(n) {
  return n < 2 ? n : fib(n - 1) + fib(n - 2);
}

function sail(boat) {
  boat.place += boat.speed;
  if (boat.place < 0 || boat.place > 100) {
    boat.speed = -boat.speed;
    boat.turns++;
  }
}
