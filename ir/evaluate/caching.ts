/** A page that holds fragments may be cached no more freely than any one of them. */
import { type HeaderRecord, textOf, tokensOf } from "./http.js";

/** The directives of `Cache-Control`, each with its `=` and argument if it has one. */
type Policy = Map<string, string>;

const DURATIONS = ["max-age", "s-maxage", "stale-while-revalidate", "stale-if-error"];
const RESTRICTIONS = ["private", "no-store", "no-cache", "must-revalidate", "proxy-revalidate", "no-transform"];
/** A CDN obeys one of these in place of `Cache-Control`. */
const FOR_A_CDN = /(?:^|-)cdn-cache-control$/;
/** They choose the form in which a fragment arrives here, and not what it says. */
const OF_THE_TRANSFER = ["accept-encoding", "surrogate-capability"];

const directivesOf = (text: string): [name: string, argument: string][] =>
  Array.from(text.matchAll(/([^\s,=]+)\s*(?:=\s*("[^"]*"|[^\s,]*))?/g), ([, name, value]) => [
    name.toLowerCase(),
    value === undefined ? "" : `=${value}`,
  ]);

/** RFC 9111 takes a duration that cannot be read to have run out. */
const secondsIn = (argument: string): number => Number(/^="?(\d+)"?$/.exec(argument)?.[1] ?? 0);

/** Of a directive that is repeated, the strictest counts. */
function policyOf(text: string): Policy {
  const policy: Policy = new Map();
  for (const [name, argument] of directivesOf(text)) {
    const known = policy.get(name);
    const isStricter = DURATIONS.includes(name) ? secondsIn(argument) < secondsIn(known ?? "") : argument === "";
    if (known === undefined || isStricter) policy.set(name, argument);
  }
  return policy;
}

const spelt = (policy: Policy): string => Array.from(policy, (directive) => directive.join("")).join(", ");

/** With an argument, `private` and `no-cache` speak of some headers only. */
const says = (policy: Policy, name: string): boolean => policy.get(name) === "";

const secondsOf = (policy: Policy, name: string): number | undefined =>
  policy.has(name) ? secondsIn(policy.get(name) as string) : undefined;

interface Terms {
  policy: Policy;
  /** How long it stays fresh in a browser, and in a shared cache. Undefined if it does not say. */
  own: number | undefined;
  shared: number | undefined;
}

function termsOf(headers: HeaderRecord, header = "cache-control"): Terms {
  const policy = policyOf(textOf(headers, header) || textOf(headers, "cache-control"));
  const [expires, date] = [textOf(headers, "expires"), textOf(headers, "date")];
  const left = Math.floor((Date.parse(expires) - (Date.parse(date) || Date.now())) / 1000);
  const own = secondsOf(policy, "max-age") ?? (expires ? Math.max(left || 0, 0) : undefined);
  return { policy, own, shared: secondsOf(policy, "s-maxage") ?? own };
}

const least = (values: (number | undefined)[]): number =>
  values.reduce<number>((low, value) => Math.min(low, value ?? low), Number.POSITIVE_INFINITY);

function strictest(page: Terms, fragments: Terms[]): Policy {
  const policy = new Map(page.policy);
  const drop = (...names: string[]): void => {
    for (const name of names) policy.delete(name);
  };
  // A page that states no lifetime must not gain one.
  const shorten = (name: string, from: number | undefined, to: number): unknown =>
    (from === undefined ? to === 0 : to < from) && policy.set(name, `=${to}`);
  for (const name of RESTRICTIONS) if (fragments.some((each) => says(each.policy, name))) policy.set(name, "");

  shorten("max-age", page.own, least(fragments.map(({ own }) => own)));
  const shared = secondsOf(policy, "s-maxage") ?? secondsOf(policy, "max-age") ?? page.own;
  shorten("s-maxage", shared, least(fragments.map((each) => each.shared)));
  for (const { policy: other } of fragments.filter((each) => each.shared !== undefined)) {
    if (!other.has("immutable")) drop("immutable");
    for (const name of ["stale-while-revalidate", "stale-if-error"])
      if (!other.has(name)) drop(name);
      else if (policy.has(name)) shorten(name, secondsOf(policy, name), secondsOf(other, name) as number);
  }
  return policy;
}

/** The directives that each restriction leaves no room for. */
const OVERRULED: Readonly<Record<string, string[]>> = {
  private: ["public", "s-maxage"],
  "no-cache": [...DURATIONS, "immutable"],
  "no-store": [...DURATIONS, "immutable", "public"],
};

function consistent(policy: Policy): Policy {
  const overruled = Object.entries(OVERRULED).flatMap(([name, others]) => (says(policy, name) ? others : []));
  return new Map([...policy].filter(([name]) => !overruled.includes(name)));
}

const variesBy = (fragment: HeaderRecord, page: HeaderRecord): string[] => {
  const known = [...OF_THE_TRANSFER, ...tokensOf(page, "vary")];
  const names = textOf(fragment, "vary").match(/[^\s,]+/g) ?? [];
  return known.includes("*") ? [] : names.filter((name) => !known.includes(name.toLowerCase()));
};

/** The page's headers, made as strict as its fragments'. One that is strict enough stays as it was written. */
export function withStrictestCaching(page: HeaderRecord, fragments: HeaderRecord[]): HeaderRecord {
  const headers = { ...page };
  for (const header of ["cache-control", ...Object.keys(page).filter((name) => FOR_A_CDN.test(name))]) {
    const terms = termsOf(page, header);
    const ofFragments = fragments.map((fragment) => termsOf(fragment, header));
    const policy = strictest(terms, ofFragments);
    if (spelt(policy) !== spelt(terms.policy) || conflictIn([page[header] ?? []].flat()))
      headers[header] = spelt(consistent(policy));
  }
  for (const fragment of fragments) {
    const more = variesBy(fragment, headers);
    if (more.length > 0) headers.vary = more.includes("*") ? "*" : [headers.vary ?? [], more].flat().join(", ");
  }
  return headers;
}

/** Two directives, from different values of `Cache-Control`, that cannot both hold. */
export function conflictIn(values: string[]): [earlier: string, later: string] | undefined {
  const overrules = ([name, argument]: string[], [other, duration]: string[]): boolean =>
    argument === "" && Object.hasOwn(OVERRULED, name) && OVERRULED[name].includes(other) && duration !== "=0";
  const clash = (a: string[], b: string[]): boolean =>
    a[0] === b[0]
      ? DURATIONS.includes(a[0]) && secondsIn(a[1]) !== secondsIn(b[1])
      : overrules(a, b) || overrules(b, a);
  const earlier: Policy = new Map();
  for (const value of values) {
    const own = [...policyOf(value)].filter(([name]) => /^(?:public|immutable)$/.test(name) || isLimit(name));
    for (const directive of own) {
      const rival = [...earlier].find((each) => clash(each, directive));
      if (rival) return [rival.join(""), directive.join("")];
    }
    for (const [name, argument] of own) earlier.set(name, argument);
  }
  return undefined;
}

const isLimit = (name: string): boolean => DURATIONS.includes(name) || RESTRICTIONS.includes(name);

/** If a shared cache may keep the page and so pass the fragment to the wrong visitor: the header of each that says so. */
export function exposureOf(
  page: HeaderRecord,
  fragment: HeaderRecord,
): [ofFragment: string, ofPage: string] | undefined {
  const isClosed = (policy: Policy): boolean => says(policy, "private") || says(policy, "no-store");
  const header = [...Object.keys(page).filter((name) => FOR_A_CDN.test(name)), "cache-control", "expires"].find(
    (name) => {
      const { policy, shared } = termsOf(page, name === "expires" ? undefined : name);
      const isKept = shared === undefined ? policy.has("public") : shared > 0;
      return page[name] && isKept && !isClosed(policy) && !says(policy, "no-cache");
    },
  );
  if (!header) return undefined;
  const more = variesBy(fragment, page);
  if (isClosed(termsOf(fragment).policy)) return [textOf(fragment, "cache-control"), textOf(page, header)];
  return more.length > 0 ? [`Vary: ${more.join(", ")}`, textOf(page, header)] : undefined;
}
