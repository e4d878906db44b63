// Generated programs of several files, and with JSX.
import { UNKNOWNS } from "./dialect.js";
import { Mixed } from "./generate-mixed.js";

const ATTRIBUTES = [
  ...[
    "title={TEXT}",
    "id={`a${INT}-${TEXT}`}",
    "hidden={ANY}",
    "data-x={BOOLEAN}",
    "className={BOOLEAN ? 'on' : TEXT}",
  ],
  ...["lang={BOOLEAN && TEXT}", "{...{ name: TEXT, tabIndex: INT }}", "alt='a &amp; b'", "style={{ width: INT }}"],
];

const CHILDREN = ["{TEXT}", "{INT}", "{BOOLEAN}", "{MISSING}", "{INTS}", "{TEXTS}", "a &lt; b", "{TEXT || INT}"];

const COMPONENT_BODIES = [
  "return <section>{a}{children}INNER</section>;",
  "if (a > 2) return INNER; return <>{children}</>;",
  "const made = INNER; return <i>{made}{children}{made}</i>;",
  "return children ? <b>{children}</b> : a;",
];

class Projects extends Mixed {
  hasJsx = false;

  child(depth) {
    const { choose } = this;
    const name = this.fresh("x");
    const mapped = () => this.scoped([{ name, kind: "int", isConstant: true }], () => this.element(depth - 1));
    return choose.one(
      () => this.pure(choose.pick(CHILDREN)),
      () => this.pure(choose.pick(CHILDREN)),
      depth > 0 && (() => this.element(depth - 1)),
      depth > 0 && (() => `{${this.pure(choose.pick(["BOOLEAN", "INT", "TEXT"]))} && ${this.element(depth - 1)}}`),
      depth > 0 && (() => `{${this.pure("BOOLEAN")} ? ${this.element(depth - 1)} : ${this.pure("TEXT")}}`),
      depth > 0 && (() => `{${this.pure("INTS")}.map((${name}) => ${mapped()})}`),
    );
  }

  /** JSX is written out as it is made, so an effect inside it is documented to come in another order than React's. */
  pure(form) {
    return this.fill(form, 0);
  }

  element(depth) {
    const { choose } = this;
    const components = this.visible.filter(({ kind }) => kind === "component");
    const tag = choose.pick(["p", "li", "", ...components.map(({ name }) => name)]);
    const attributes = /^[A-Z]/.test(tag)
      ? [this.pure("a={INT}")]
      : choose.some(0, tag ? 2 : 0, () => this.pure(choose.pick(ATTRIBUTES)));
    return `<${[tag, ...attributes].join(" ")}>${choose.some(0, 3, () => this.child(depth)).join("")}</${tag}>`;
  }

  component() {
    const name = this.fresh("Part");
    const inner = () => this.scoped([{ name: "a", kind: "int", isConstant: true }], () => this.element(1));
    const body = this.choose.pick(COMPONENT_BODIES).replace("INNER", inner);
    this.scope.push({ name, kind: "component" });
    return `function ${name}({ a, children }) { ${body} }`;
  }

  statement(depth) {
    if (!this.hasJsx || this.choose.below(3)) return super.statement(depth);
    const kept = this.fresh("markup");
    return this.choose.one(
      () => `print(${this.element(2)});`,
      () => `print(${this.element(2)});`,
      () => `{ const ${kept} = ${this.element(1)}; print(<div>{${kept}}{[${kept}, s]}</div>); }`,
    );
  }

  /** A file whose names the page then has. Only its own functions can assign to them. */
  library() {
    const { choose } = this;
    const parts = super.opening();
    // The page gets things of its own.
    this.things = [];
    const names = this.scope.map(({ name }) => name);
    const isWhole = choose.below(3) === 0;
    this.scope = this.scope.map((each) => ({
      ...each,
      name: isWhole ? `lib.${each.name}` : each.name,
      isConstant: true,
    }));
    const source = choose.pick(["./lib.js", "./again.js"]);
    this.imports = `import ${isWhole ? "* as lib" : `{ ${names.join(", ")} }`} from '${source}';\n`;
    return {
      "lib.js": `${UNKNOWNS}${parts.join("\n")}\nexport { ${names.join(", ")} };\n`,
      "again.js": "export * from './lib.js';",
    };
  }

  opening() {
    return [...super.opening(), ...this.choose.some(0, this.hasJsx ? 2 : 0, () => this.component())];
  }

  project() {
    const form = this.choose.below(6);
    const others = form === 3 || form === 4 ? this.library() : {};
    this.hasJsx = form >= 4;
    return { [this.hasJsx ? "page.jsx" : "page.js"]: (this.imports ?? "") + this.program(), ...others };
  }
}

/** The files by their names, the page first. */
export const generateProject = (decisions) => new Projects(decisions.chooser()).project();

/** The same, with state that only the build can hold. */
export const generateMixed = (decisions) =>
  Object.assign(new Projects(decisions.chooser()), { isMixed: true }).project();
