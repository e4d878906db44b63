/** Response headers, for an engine that sends only the last value of each. */
import { headerNameOf, repeatedHeaders } from "../../tree/added-headers.js";
import { assign, builtin, chain, dictionary, integer, text, variable } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import type { Fitting } from "./fitting.js";
import { withReplaced } from "./storing.js";

const SEPARATOR = ", ";

/** To HTTP, values with commas between them are the same as several lines. Not so for cookies, which `judge` refuses. */
export function withJoinedHeaders(body: ir.Statement[], fitting: Fitting): ir.Statement[] {
  const joinable = [...repeatedHeaders(body)].filter(([name]) => name !== undefined && name !== "set-cookie");
  const calls = new Set<ir.Expression>(joinable.flatMap(([, each]) => each));
  const [first] = calls;
  if (!first) return body;
  const all = fitting.temporary("headers");
  const joined = withReplaced(body, fitting, "header", {
    applies: (node) => calls.has(node),
    replace(node, [name, value], statements) {
      const key = text(node, headerNameOf(node as ir.Call) as string);
      const sum = chain(node, "+", [variable(node, all, key, text(node, "")), text(node, SEPARATOR), value]);
      statements.push(assign(node, all, sum, key));
      return builtin(
        node,
        "add_header",
        name,
        builtin(node, "substr", variable(node, all, key), integer(node, SEPARATOR.length)),
      );
    },
  });
  return [assign(first, all, dictionary(first, [])), ...joined];
}
