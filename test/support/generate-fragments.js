// Programs that mix includes, `try`, loops, captures and variables, so that the order of all these shows in the response.

const NAMES = ["a", "b", "c"];
const PATTERNS = ["([a-z])(\\d)?", "(x)|(l+)", "^(\\w+) ?(.)?", "(\\d+)"];
const TEXTS = ["1 < 2", "<p>", "</p>", "<3", "<?x?>", "é£", "<a b='", "<!--", "&amp;", "$5"];

class Writer {
  loops = 0;
  count = 0;

  constructor(choose, isJavaScript) {
    this.choose = choose;
    this.isJavaScript = isJavaScript;
  }

  value() {
    const { choose } = this;
    return choose.one(
      () => choose.pick(NAMES),
      () => `${choose.below(3)}`,
      () => `(${choose.pick(NAMES)} + n) % 7`,
      () => `next(${choose.pick(NAMES)})`,
    );
  }

  url() {
    const { choose } = this;
    return choose.one(
      () => `'/f${++this.count}'`,
      () => "'/missing'",
      () => `'/f?v=' + ${choose.pick(NAMES)}`,
      () => `paths[${choose.pick(NAMES)} % 3]`,
      () => `'${choose.pick(["near", "../up", "?q=1", "/f?a=1&amp;b=2"])}'`,
    );
  }

  include() {
    if (!this.isJavaScript && this.choose.below(8) === 7) return `eval(${this.url()});`;
    const options = [];
    const option = (name, value) => options.push(`${name}${this.isJavaScript ? ": " : "="}${value}`);
    if (this.choose.below(4) === 3) option("alt", this.url());
    if (this.choose.below(3) === 2) option("onError", "'continue'");
    const rest = this.isJavaScript ? `{ ${options.join(", ")} }` : options.join(", ");
    return `include(${this.url()}${options.length > 0 ? `, ${rest}` : ""});`;
  }

  match() {
    const { choose } = this;
    const [subject, pattern] = [choose.pick(["s", "'k' + a", "'b' + e"]), choose.pick(PATTERNS)];
    const name = `m${++this.count}`;
    return this.isJavaScript
      ? `const ${name} = /${pattern}/.exec(${subject}); print(${name}?.[1] ?? '-', ${name}?.[2] ?? '-');`
      : choose.one(
          () => `if (${subject} matches '${pattern.replaceAll("\\", "\\\\")}') print(MATCHES[1], MATCHES[2]);`,
          () =>
            `if (a != 1 && ${subject} matches '${pattern.replaceAll("\\", "\\\\")}' as ${name}) print(join(${name}));`,
        );
  }

  loop(depth) {
    const item = `x${++this.count}`;
    this.loops++;
    const body = this.block(depth - 1);
    this.loops--;
    return `for (const ${item} of [n % 3, 0, 1]) { a = ${item}; ${body} }`;
  }

  statement(depth) {
    const { choose } = this;
    const nested = (make) => depth > 0 && make;
    const inner = () => this.block(depth - 1);
    return choose.one(
      () => `print(${this.value()}, ';');`,
      () => `${choose.pick(NAMES)} = ${this.value()};`,
      () => this.include(),
      () => this.match(),
      () => `print(${JSON.stringify(choose.pick(TEXTS))});`,
      this.loops > 0 && (() => `if (${this.value()} == 1) ${choose.pick(["break", "continue"])};`),
      nested(() => `try { ${this.include()} } catch { ${inner()} }`),
      nested(() => `try { ${inner()} ${this.include()} ${inner()} } catch { ${inner()} }`),
      nested(() => `if (${this.value()} > 0) { ${inner()} } else { ${inner()} }`),
      nested(() => this.loop(depth)),
    );
  }

  block(depth) {
    return this.choose.some(0, 3, () => this.statement(depth)).join(" ");
  }
}

/** A fragment is its own path and query in brackets, and fails if those hold `missing`. */
export const echoFragment = ({ url }) =>
  url.includes("missing") ? { status: 404, body: "not found" } : `[${url.replace(/^\w+:\/\/[^/]+/, "")}]`;

/** The request has to give `n`, `s` and an empty `empty`. */
export function generateIncluding(decisions) {
  const choose = decisions.chooser();
  const isJavaScript = choose.below(2) === 1;
  const writer = new Writer(choose, isJavaScript);
  const body = choose.some(1, 4, () => writer.statement(3)).join("\n");
  return `${isJavaScript ? "'use javascript';" : ""}
const n = parseInt(QUERY_STRING.n, 10), s = QUERY_STRING.s ?? '', e = QUERY_STRING.empty ?? '';
const paths = ['/p', '/missing', 'q'], state = { calls: 0 };
function next(x) { state.calls = state.calls + 1; return (x + state.calls) % 5; }
let a = 0, b = 1, c = 2;
${choose.below(3) === 0 ? body : `try { ${body} } catch { print('failed'); }`}
print('|', a, b, c, state.calls);`;
}
