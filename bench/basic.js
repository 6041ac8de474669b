// BASIC kernels, compiled as `ssic run` compiles them, beside the JavaScript that a person would write.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Server } from '../dist/server/server.js';
import { instantiate } from '../dist/site/instantiate.js';
import { Project } from '../dist/site/project.js';
import { assertSame, cpuPerCall, interleave, report } from './measure.js';

function fib(n) {
  return n < 2 ? n : fib(n - 1) + fib(n - 2);
}

const KERNELS = {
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

export async function run(scratch) {
  for (const [name, { source, byHand }] of Object.entries(KERNELS)) {
    writeFileSync(join(scratch, 'main.bas'), source);
    const project = new Project(scratch, { dialect: 'fcbasic' });
    const program = project.compile('/main.bas', 'requested', instantiate, { counter: undefined }).output();
    // A new server each time, or it would answer from its memory of the last run.
    const compiled = () =>
      new Server({ ...project.files, template: () => program }, project.settings, {}).render('/main.bas');
    assertSame('JavaScript', byHand(), (await compiled()).body);
    const times = await interleave({ ssic: () => cpuPerCall(20, compiled), 'by hand': () => cpuPerCall(20, byHand) });
    report(`BASIC: ${name}`, times, 'by hand');
  }
}
