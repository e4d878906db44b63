/** Writes as one statement what the core has as several. */

import { choose, print } from "../../tree/build.js";
import type * as ir from "../../tree/nodes.js";
import { isLiteral } from "../../tree/queries.js";
import { rewriteBodies } from "../../tree/rewrite.js";
import { tidyChoose } from "../../tree/tail-jumps.js";
import { normalizeTemplate } from "../../tree/template.js";
import { someStatement } from "../../tree/walk.js";

/** Past this many parts, text starts a new statement, so that joining stays linear. */
const MOST_PARTS = 64;

const onlyWrites = (body: ir.Statement[]): boolean =>
  !someStatement(body, ({ type }) => type !== "Print" && type !== "Fetch" && type !== "Choose");

const isGuard = (node: ir.Statement | undefined): node is ir.Choose =>
  node?.type === "Choose" &&
  !node.otherwise &&
  node.whens.every(({ body }) => /^(?:Break|Return)$/.test(body.at(-1)?.type ?? ""));

function joinedPrints(last: ir.Print, next: ir.Print): ir.Print {
  const [end, start] = [last.parts[last.parts.length - 1], next.parts[0]];
  const seam = isLiteral(end) && isLiteral(start) ? normalizeTemplate([end, start]) : [end, start];
  return print(last, [...last.parts.slice(0, -1), ...seam, ...next.parts.slice(1)]);
}

/** A handler that only writes needs no flag to get out of `esi:try`. */
function asHandler(attempt: ir.Statement | undefined, { whens, otherwise }: ir.Choose): ir.Try | undefined {
  const [{ test, body }] = whens;
  const flag = attempt?.type === "Try" && attempt.except?.length === 1 && attempt.except[0];
  const isAsked =
    flag && flag.type === "Assign" && flag.name.startsWith("#") && test.type === "Variable" && test.name === flag.name;
  return isAsked && attempt.type === "Try" && whens.length === 1 && !otherwise && onlyWrites(body)
    ? { ...attempt, except: body }
    : undefined;
}

/** Without a last `else` that holds only another choice, or arms at the end that do nothing. */
function flattened(node: ir.Choose): ir.Choose {
  const [inner] = node.otherwise ?? [];
  return node.otherwise?.length === 1 && inner.type === "Choose"
    ? choose(node, [...node.whens, ...inner.whens], inner.otherwise)
    : tidyChoose(node);
}

function joinBody(body: ir.Statement[]): ir.Statement[] {
  const done: ir.Statement[] = [];
  /** The branches of the last statement, if every one leaves. The next test is then simply the next branch. */
  let guards: ir.When[] | undefined;
  for (const given of body) {
    if (given.type === "Print" && given.parts.length === 0) continue;
    const [last, node] = [done.at(-1), given.type === "Choose" ? flattened(given) : given];
    const handled = node.type === "Choose" && asHandler(last, node);
    if (handled) done.splice(-2, 2, handled);
    else if (last && guards && node.type === "Choose") {
      for (const each of node.whens) guards.push(each);
      done[done.length - 1] = choose(last, guards, node.otherwise);
    } else if (last?.type === "Print" && node.type === "Print" && last.parts.length < MOST_PARTS)
      done[done.length - 1] = joinedPrints(last, node);
    else done.push(node);
    guards = isGuard(node) ? (guards ?? [...node.whens]) : undefined;
  }
  return done;
}

export const joinNeighbours = (body: ir.Statement[]): ir.Statement[] => rewriteBodies(body, joinBody);
