import { attributeValue } from "../../../grammar/diagnostics/lint.js";
import { closest } from "../../../grammar/diagnostics/suggest.js";
import { dcaSteps, FETCH_PARAMETERS } from "../../../grammar/esi/tags.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral, isPlainVariable } from "../../tree/queries.js";
import { constantText } from "../../tree/template.js";
import { walkStatements } from "../../tree/walk.js";
import { respelling } from "../fixes.js";
import type { BuiltinRule } from "../rule.js";

interface Values {
  /** Completes "It takes …". */
  takes: string;
  accepts(value: string): boolean;
  suggest?(value: string): string | undefined;
}

const PROCESSORS = ["esi", "none", "noop", "xslt", "akamaizer"];
const METHODS = ["GET", "POST", "HEAD", "PUT", "PATCH", "DELETE", "OPTIONS"];
const HEADER_NAME = /^\s*[\w!#$%&'*+.^`|~-]+\s*$/;

const HEADER: Values = {
  takes: "a header as `Name: value`",
  accepts: (value) => value.includes(":") && HEADER_NAME.test(value.split(":")[0]),
};

function suggestProcessors(value: string): string | undefined {
  const steps = dcaSteps(value).map((step) => (PROCESSORS.includes(step) ? step : closest(step, PROCESSORS)));
  if (steps.includes(undefined)) return undefined;
  return steps.length > 1 ? `'${steps.join("->")}'` : steps[0];
}

function suggestMilliseconds(value: string): string | undefined {
  const [, amount, unit] = /^\s*(\d+(?:\.\d+)?)\s*(ms|s|sec)\s*$/i.exec(value) ?? [];
  return amount && String(Math.round(Number(amount) * (/^ms/i.test(unit) ? 1 : 1000)));
}

const VALUES: Readonly<Record<string, Values>> = {
  onerror: {
    takes: "only `continue`",
    accepts: (value) => value === "continue",
    suggest: (value) => closest(value, ["continue"]),
  },
  dca: {
    takes: "`esi`, `none`, `xslt`, `akamaizer`, or a chain in single quotes such as `'akamaizer->esi'`",
    accepts: (value) => dcaSteps(value).every((step) => PROCESSORS.includes(step)) && /^'.*'$|^[^>]*$/.test(value),
    suggest: suggestProcessors,
  },
  ttl: {
    takes: "a whole number followed by `s`, `m`, `h` or `d`, such as `4h`",
    accepts: (value) => /^(?:\d+[smhd]|0)$/.test(value),
    suggest: (value) =>
      /^\s*(\d+)\s*(s(?=(?:ec(?:ond)?s?)?$)|m(?=(?:in(?:ute)?s?)?$)|h(?=(?:(?:ou)?rs?)?$)|d(?=(?:ays?)?$))/
        .exec(value.toLowerCase())
        ?.slice(1)
        .join(""),
  },
  maxwait: {
    takes: "a whole number of milliseconds",
    accepts: (value) => /^\d+$/.test(value),
    suggest: suggestMilliseconds,
  },
  "no-store": {
    takes: "the text `on` or `off`",
    accepts: (value) => value === "on" || value === "off",
    suggest: (value) =>
      /^(?:1|true|yes|on)$/i.test(value) ? "on" : /^(?:0|false|no|off?)$/i.test(value) ? "off" : undefined,
  },
  method: {
    takes: "an HTTP method such as `GET` or `POST`",
    accepts: (value) => METHODS.includes(value.toUpperCase()),
    suggest: (value) => closest(value, METHODS),
  },
  setheader: HEADER,
  appendheader: HEADER,
  removeheader: { takes: "the name of a header", accepts: (value) => HEADER_NAME.test(value) },
};

/** By name, the literals of each variable that is only ever set to literals. */
function literalsByName(body: ir.Statement[]): Map<string, ir.Expression[] | null> {
  const literals = new Map<string, ir.Expression[] | null>();
  walkStatements(body, (node) => {
    if (node.type !== "Assign") return;
    if (node.key || !isLiteral(node.value)) literals.set(node.name, null);
    else if (literals.has(node.name)) literals.get(node.name)?.push(node.value);
    else literals.set(node.name, [node.value]);
  });
  return literals;
}

export const attributeValueRule: BuiltinRule = ({ body, language, sources }, report) => {
  let literals: ReturnType<typeof literalsByName> | undefined;
  const followed = new Set<string>();
  const candidatesOf = ({ name, value }: ir.Attribute): ir.Template[] => {
    const [only, more] = value;
    if (!only || more || !isPlainVariable(only)) return [value];
    if (followed.has(`${name} ${only.name}`)) return [];
    followed.add(`${name} ${only.name}`);
    literals ??= literalsByName(body);
    return literals.get(only.name)?.map((literal) => [literal]) ?? [];
  };
  const check = (attribute: ir.Attribute): void => {
    const values = VALUES[attribute.name];
    for (const parts of values ? candidatesOf(attribute) : []) {
      // An empty value is the way to leave an attribute out on some requests.
      const text = constantText(parts);
      if (!text || values.accepts(text)) continue;
      const parameter = language === "js" && FETCH_PARAMETERS.find((each) => each.attribute === attribute.name);
      const suggestion = values.suggest?.(text);
      // Quotes for a chain, or for what was a number, cannot be put into every kind of literal.
      const isInPlace = language === "esi" && parts === attribute.value;
      const fits = isInPlace || (/^['"`]/.test(sources.text(parts[0])) && !suggestion?.includes("'"));
      const fix = fits ? respelling(sources, parts[0], text, suggestion) : undefined;
      report(
        attributeValue(parts[0], parameter ? parameter.name : attribute.name, text, values.takes, suggestion, fix),
      );
    }
  };
  walkStatements(body, (node) => node.type !== "Fetch" || node.attributes.forEach(check));
  return undefined;
};
