import { missingFragment } from "../../../grammar/diagnostics/lint.js";
import { constantText } from "../../tree/template.js";
import { walkStatements } from "../../tree/walk.js";
import type { BuiltinRule } from "../rule.js";

export const missingFragmentRule: BuiltinRule = ({ body, fragmentExists }, report) => {
  if (!fragmentExists) return undefined;
  walkStatements(body, (node) => {
    for (const { name, value } of node.type === "Fetch" ? node.attributes : []) {
      const url = (name === "src" || name === "alt") && constantText(value);
      if (url && !/^([a-z][\w+.-]*:|\/\/)/i.test(url) && !fragmentExists(url)) report(missingFragment(value[0], url));
    }
  });
  return undefined;
};
