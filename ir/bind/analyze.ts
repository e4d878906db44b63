import { invalidTarget } from "../../grammar/diagnostics/compile.js";
import { chooseEsiNames } from "./esi-names.js";
import type { LinkedProgram } from "./link.js";
import type { Constant, Scopes } from "./model.js";
import { Modules } from "./modules.js";
import { NameResolver } from "./resolve.js";
import { createScopes } from "./table.js";

export type Defines = Readonly<Record<string, Constant>>;

function applyDefines(scopes: Scopes, defines: Defines): void {
  for (const [name, value] of Object.entries(defines)) {
    const binding = scopes.global.variables?.get(name);
    if (!binding || binding.declaration) continue;
    binding.constant = value;
    for (const { target } of [...binding.writes, ...binding.keyedWrites])
      scopes.problems.push(invalidTarget(target, "it is a build-time constant"));
  }
}

export function analyzeScopes(program: LinkedProgram, defines: Defines = {}): Scopes {
  const scopes = createScopes();
  const modules = new Modules(scopes, program);
  const resolver = new NameResolver(scopes, program);
  for (const [module, scope] of modules.scopeOf) resolver.topLevel(scope, module.program.body);
  resolver.finish();
  modules.finish();
  applyDefines(scopes, defines);
  chooseEsiNames(scopes, resolver.shadowing);
  return scopes;
}
