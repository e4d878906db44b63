// Regex literals and subjects over a few characters, among them every kind that engines treat differently.

const CHARACTERS = [
  ..."aaabbbA1_ -",
  "\n",
  "\r",
  "\r\n",
  "\v",
  "{",
  "\b",
  "é",
  "€",
  "…",
  "\u00a0",
  "\u2028",
  "\u2029",
  "\u3000",
];

const ATOMS =
  String.raw`a a a b b A 1 . . . \d \D \w \W \s \S \n \r \v \cJ \c \12 \01 \8 \_ \z \- \x61 \u0062 { } ] a{,2} é \u20ac \u2028
  [ab] [^a] [^a] [^b\n] [a-z] [^\W1] [\s\S] [^\S\n] [^\s-] [\d-a] [\b] [] [^] [[a] [\cJ\-] [Z-a] [aé] [^é] [^\s€] [\Wé\u3000] [\s\u00a0-\u00a2…]`.split(
    /\s+/,
  );

const ASSERTIONS = ["^", "^", "$", "$", "\\b", "\\B"];
const QUANTIFIERS = ["*", "*", "+", "+", "?", "?", "{2}", "{1,2}", "{0,2}", "{2,}", "{0}"];

export function generateRegex(choose) {
  let groups = 0;
  const names = [];
  const quantified = (atom) => atom + (choose.below(3) ? "" : choose.pick(QUANTIFIERS) + (choose.below(4) ? "" : "?"));
  const group = (depth) => {
    const isNamed = choose.below(4) === 0;
    groups++;
    if (isNamed) names.push(`g${groups}`);
    return `(${isNamed ? `?<g${groups}>` : ""}${pattern(depth - 1)})`;
  };
  const atom = () => quantified(choose.pick(ATOMS));
  const term = (depth) =>
    choose.one(
      atom,
      atom,
      atom,
      atom,
      () => choose.pick(ASSERTIONS),
      groups > 0 &&
        (() => quantified(names.length > 0 ? `\\k<${choose.pick(names)}>` : `\\${1 + choose.below(groups + 1)}`)),
      depth > 0 && (() => quantified(group(depth))),
      depth > 0 && (() => quantified(group(depth))),
      depth > 0 && (() => quantified(`(?:${pattern(depth - 1)})`)),
      depth > 0 && (() => `(?${choose.pick(["=", "!", "<=", "<!"])}${pattern(depth - 1)})`),
    );
  const sequence = (depth) => choose.some(choose.below(8) ? 1 : 0, 3, () => term(depth)).join("");
  const pattern = (depth) => choose.some(1, choose.below(2) + 1, () => sequence(depth)).join("|");
  return new RegExp(pattern(choose.below(3)), choose.pick(["", "", "", "i", "m", "m", "s", "ims"]));
}

export const generateSubject = (choose) => choose.some(0, 5, () => choose.pick(CHARACTERS)).join("");
