// Shapes of program in which each line could cost as much as all those before it. Each is valid in both dialects.
const each = (count, piece, separator = "\n") => Array.from({ length: count }, (_, at) => piece(at)).join(separator);
const INPUT = "const q = QUERY_STRING.q ?? '';\nconst n = q.length;\n";

const BODIES = {
  appends: (count) => `let s = q;\n${each(count, (at) => `s += '<li>item ${at}</li>';`)}\nprint(s);`,
  "constant appends": (count) => `let s = '';\n${each(count, (at) => `s += '<li>item ${at}</li>';`)}\nprint(s);`,
  "variables printed once": (count) =>
    `${each(count, (at) => `const v${at} = QUERY_STRING.k${at} ?? '';`)}\n${each(count, (at) => `print(v${at});`)}`,
  "a chain of variables": (count) =>
    `const v0 = n;\n${each(count, (at) => `const v${at + 1} = (v${at} + ${at}) % 977;`)}\nprint(v${count});`,
  pushes: (count) => `const l = [];\n${each(count, (at) => `l.push(n + ${at});`)}\nprint(l.length);`,
  "keyed stores": (count) => `const d = {};\n${each(count, (at) => `d['key${at}'] = q;`)}\nprint(d[q] ?? '');`,
  prints: (count) => each(count, (at) => `print('<p>', n, ' and ${at}</p>');`),
  "separate ifs": (count) => `let r = 0;\n${each(count, (at) => `if (q === 'page${at}') r = ${at};`)}\nprint(r);`,
  "ifs with variables of their own": (count) =>
    each(count, (at) => `let v${at} = 0;\nif (n > ${at}) v${at} = n;\nprint(v${at});`),
  "an else-if chain": (count) => each(count, (at) => `if (q === 'page${at}') print('${at}');`, "\nelse "),
  "a switch": (count) => `switch (q) {\n${each(count, (at) => `case 'page${at}': print('${at}'); break;`)}\n}`,
  guards: (count) =>
    `function f(x) {\n${each(count, (at) => `if (x === 'k${at}') return ${at};`)}\nreturn 0;\n}\nprint(f(q));`,
  "functions called once": (count) =>
    each(count, (at) => `function f${at}(x) { return x * ${at} + 1; }\nprint(f${at}(n));`),
  "calls of one function": (count) =>
    `function f(x, y) { if (x > y) return x; return y; }\n${each(count, (at) => `print(f(n, ${at}));`)}`,
  "functions that share a variable": (count) =>
    each(count, (at) => `function f${at}() { return q + '${at}'; }\nprint(f${at}(), f${at}());`),
  loops: (count) =>
    `let t = 0;\n${each(count, (at) => `for (let i = 0; i < n; i++) t = (t + i) % ${at + 2};`)}\nprint(t);`,
  "a long list": (count) => `const l = [\n${each(count, (at) => `'item ${at}',`)}\n];\nprint(l[n] ?? '');`,
  "a long dictionary": (count) =>
    `const d = {\n${each(count, (at) => `key${at}: 'item ${at}',`)}\n};\nprint(d[q] ?? '');`,
  "a long sum": (count) => `print(q +\n${each(count, (at) => `'piece ${at}' + q`, " +\n")});`,
  "a long template": (count) => `print(\`${each(count, (at) => `<li>${at}: \${n}</li>`)}\`);`,
  comments: (count) => each(count, (at) => `// Note ${at}.\nprint(n); /* and ${at} */`),
};

/** By name, a function that gives a program of about so many kilobytes. */
export const SHAPES = Object.fromEntries(
  Object.entries(BODIES).map(([name, body]) => [
    name,
    (kilobytes) => `${INPUT}${body(Math.round((kilobytes * 1_000_000) / body(1000).length))}\n`,
  ]),
);
