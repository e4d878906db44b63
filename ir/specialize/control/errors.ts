/** `throw` and `try`. An error is a jump, so a program that cannot throw pays nothing. */
import type * as ast from "../../../grammar/js/ast.js";
import { someNode } from "../../../grammar/js/walk.js";
import { jumpTo } from "../../lower/jumps.js";
import { assign, integer, text } from "../../tree/build.js";
import type { Context } from "../core/context.js";
import type { Finalizer, Value } from "../core/model.js";
import { plain, repeatable } from "../values/encoding.js";
import { equals } from "../values/tests.js";
import { declareNames } from "../values/variables.js";
import { bind } from "./assignments.js";
import { arrive, branch, jump, labelled, merged, plainCondition } from "./branches.js";

export function throwStatement(cx: Context, node: ast.Throw): never {
  const given = cx.value(node.value);
  const value = cx.options.isWatched ? repeatable(cx, given) : given;
  if (!cx.place.isGuarded)
    cx.watch("uncaught", () => [text(cx.at, ""), plain(cx, cx.helper("inspect.inspect", value))]);
  return cx.place.onThrow(value);
}

function tryAndCatch(cx: Context, node: ast.Try): void {
  const { body, binding, handler } = node;
  if (!handler) return cx.statement(body);
  labelled(cx, (done) =>
    cx.within({ depth: cx.place.depth + 1 }, () => {
      const error = merged(cx, (deliver) =>
        labelled(cx, (thrown) => {
          const onThrow = (value: Value): never => {
            deliver(value);
            return jump(cx, thrown);
          };
          cx.within({ isGuarded: true, onThrow, depth: cx.place.depth + 1 }, () => cx.statement(body));
          jump(cx, done);
        }),
      );
      declareNames(cx, node);
      if (binding) bind(cx, binding, error, true);
      cx.statement(handler);
    }),
  );
}

export function tryStatement(cx: Context, node: ast.Try): void {
  if (!node.finalizer) return tryAndCatch(cx, node);
  const how = cx.store(integer(cx.at, 0));
  const leaves: (() => never)[] = [];
  // A jump out of `finally` swallows an error, as a `catch` does.
  const isGuarded = cx.place.isGuarded || someNode(node.finalizer, ({ type }) => type === "Return" || type === "Jump");
  let endsNormally = false;
  labelled(cx, (reached) => {
    const finalizer: Finalizer = {
      defer(leave) {
        arrive(cx, reached);
        cx.emitAll([assign(cx.at, how.name, integer(cx.at, leaves.push(leave))), jumpTo(cx, cx.at, reached.exit)]);
        return cx.unreachable();
      },
    };
    cx.within({ finalizer, isGuarded, depth: cx.place.depth + 1 }, () => tryAndCatch(cx, node));
    endsNormally = true;
  });
  cx.statement(node.finalizer);
  const arms = leaves.map((body, at) => ({
    condition: () => plainCondition(equals(how, integer(cx.at, at + 1))),
    body,
  }));
  branch(cx, arms, endsNormally ? undefined : () => cx.unreachable());
}
