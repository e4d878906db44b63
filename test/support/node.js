// What Node does with a program of the javascript dialect, which is what every stage has to do.
import { runInNewContext } from "node:vm";
import { transformSync } from "esbuild";

const QUERY = { n: "5", z: "0", m: "-7", s: "Hello", price: "19.99", path: "a%20b" };
const COOKIES = { visits: "7", name: "Ada" };
const pairs = (record, separator) =>
  Object.entries(record)
    .map((pair) => pair.join("="))
    .join(separator);

export const REQUEST = {
  url: `/shop/item?${pairs(QUERY, "&")}&empty=`,
  headers: { cookie: pairs(COOKIES, "; ") },
  geo: { country_code: "DE" },
};

/** The same request, as a program sees it. */
export const VARIABLES = { QUERY_STRING: QUERY, HTTP_COOKIE: COOKIES, GEO: REQUEST.geo, REQUEST_PATH: "/shop/item" };

export const WHOLE_VARIABLES = { QUERY_STRING: REQUEST.url.split("?")[1], HTTP_COOKIE: REQUEST.headers.cookie };

/** `URLSearchParams` comes from outside the program's context, and so do the lists that it makes. */
const ONE_REALM = `for (const name of ['Object', 'Array']) Object.defineProperty(globalThis[name], Symbol.hasInstance, {
  value: (value) => [globalThis, outerRealm].some((realm) => realm[name].prototype.isPrototypeOf(value)) });`;

const escapeHtml = (value) =>
  String(value).replace(
    /[&<>"']/g,
    (mark) => `&${{ "&": "amp", "<": "lt", ">": "gt", '"': "quot", "'": "#39" }[mark]};`,
  );

class Html {
  constructor(text) {
    this.text = text;
  }

  toString() {
    return this.text;
  }
}

const shown = (child) =>
  Array.isArray(child) || child?.[Symbol.toStringTag] === "Set"
    ? [...child].map(shown).join("")
    : child instanceof Html
      ? child.text
      : typeof child === "boolean"
        ? ""
        : escapeHtml(child ?? "");

function attribute([key, value]) {
  const name = { className: "class", tabIndex: "tabindex" }[key] ?? key;
  if (name === "hidden" || (typeof value === "boolean" && !name.startsWith("data-"))) return value ? ` ${name}` : "";
  if (name === "style") return ` style="${typeof value.width === "number" ? `width:${value.width}px;` : ""}"`;
  return value === undefined || value === null ? "" : ` ${name}="${escapeHtml(value)}"`;
}

/** An element is as true as its text. */
const markupOf = (text) => text && new Html(text);

/** JSX, as far as the generator writes it. */
function createElement(tag, props, ...children) {
  if (typeof tag === "function")
    return markupOf(
      shown(tag({ ...props, ...(children.length > 0 && { children: children.length > 1 ? children : children[0] }) })),
    );
  const attributes = Object.entries(props ?? {}).map(attribute);
  return markupOf(tag ? `<${tag}${attributes.join("")}>${shown(children)}</${tag}>` : shown(children));
}

/** The files as one script. */
function asScript(files) {
  const [page, ...others] = Object.keys(files);
  if (others.length === 0 && page === "page.js") return files[page];
  const options = { loader: "jsx", format: "cjs", jsxFactory: "createElement", jsxFragment: "null" };
  const modules = Object.entries(files).map(
    ([name, text]) => `"./${name}"(module) {${transformSync(text, options).code}}`,
  );
  return `const modules = {${modules}}, loaded = {};
function require(name) { if (!loaded[name]) modules[name](loaded[name] = { exports: {} }); return loaded[name].exports; }
require("./${page}");`;
}

export const asFiles = (program) => (typeof program === "string" ? { "page.js": program } : program);

/** What `work` prints with the globals that it gets, and what it throws if it does. */
export function printing(work) {
  let body = "";
  const print = (...values) => {
    body += values.map(String).join("");
  };
  try {
    work({ print, console: { log() {} }, ...VARIABLES });
    return { body };
  } catch (error) {
    return { body, thrown: [error] };
  }
}

export const inNode = (program) =>
  printing((host) => {
    const globals = { URLSearchParams, atob, btoa, createElement, outerRealm: globalThis, ...host };
    runInNewContext(`"use strict";${ONE_REALM}${asScript(asFiles(program))}`, globals, { timeout: 5000 });
  });
