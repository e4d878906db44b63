/** Gives each binding its owner, and a declaration wherever it is used beyond the statements that set it. */

import { escapingClosure } from "../../../../grammar/diagnostics/javascript.js";
import { compute, createBinding, use } from "../../core/build.js";
import type * as core from "../../core/nodes.js";
import type * as source from "../../core/source.js";
import type { Parts } from "../../core/walk.js";
import { forEachInTest, forEachPart } from "../../core/walk.js";
import { GivenUp } from "../state/signals.js";
import { rewriteWithFunctions, routineIn } from "./walking.js";

/** A function, the page, or the body of a loop: what has bindings of its own each time that it runs. */
interface Region {
  routine: source.Routine;
  outer: Region | undefined;
  depth: number;
  body: source.Statement[];
}

interface Scope {
  isOpen: boolean;
  region: Region;
}

interface Life {
  /** That of its declaration, or of the one statement that sets it. */
  scope: Scope | undefined;
  /** The innermost region that has all its uses. */
  region: Region;
  /** The deepest in which it is made anew. */
  deepest: number;
  /** It is used where its scope is not open. */
  isHoisted: boolean;
  isDeclared: boolean;
  users: Set<source.Routine>;
  assignments: number;
  /** Its first assignment stands beside its declaration. */
  isSetAtOnce: boolean;
}

function sharedRegion(first: Region, second: Region): Region {
  let [a, b] = [first, second];
  while (a !== b) {
    if (a.depth >= b.depth) a = a.outer as Region;
    else b = b.outer as Region;
  }
  return a;
}

const step = (binding: core.Binding, operation: source.Operation, operands: core.Operand[] = []): source.Statement =>
  compute(binding.at, binding, operation, operands);

class Scopes {
  readonly lives = new Map<core.Binding, Life>();
  private readonly needless = new Set<source.Statement>();
  private scope!: Scope;
  size = 0;

  private lifeOf(binding: core.Binding): Life {
    const { region } = this.scope;
    const life = this.lives.get(binding) ?? {
      ...{ scope: undefined, region, deepest: 0, isHoisted: false, isDeclared: binding.isMutable },
      ...{ users: new Set<source.Routine>(), assignments: 0, isSetAtOnce: false },
    };
    this.lives.set(binding, life);
    life.region = sharedRegion(life.region, region);
    life.users.add(region.routine);
    return life;
  }

  private readonly open = (binding: core.Binding): void => {
    const life = this.lifeOf(binding);
    life.deepest = Math.max(life.deepest, this.scope.region.depth);
    if (!life.scope?.isOpen) life.scope = this.scope;
  };

  private readonly read = ({ binding }: core.Operand): void => {
    const life = binding && this.lifeOf(binding);
    if (life && !life.scope?.isOpen) life.isHoisted = true;
  };

  private inScope(work: () => void, region = this.scope.region): void {
    const outer = this.scope;
    this.scope = { isOpen: true, region };
    work();
    this.scope.isOpen = false;
    this.scope = outer;
  }

  private inRegion(routine: source.Routine, body: source.Statement[], work: () => void): void {
    const outer = this.scope?.region;
    this.inScope(work, { routine, outer, depth: outer ? outer.depth + 1 : 0, body });
  }

  routine(routine: source.Routine): void {
    routine.parent = this.scope?.region.routine;
    this.inRegion(routine, routine.body, () => {
      routine.parameters.forEach(this.open);
      this.list(routine.body);
    });
  }

  private compute(node: source.Compute): void {
    const { operation, operands, target } = node;
    operands.forEach(this.read);
    if (operation.name === "closure") this.routine(operation.routine);
    if (!target?.isMutable) return target && this.open(target);
    const isInScope = this.lives.get(target)?.scope?.isOpen;
    if (operation.name === "declare" && isInScope) this.needless.add(node);
    if (operation.name === "declare") return this.open(target);
    this.read(use(target));
    const life = this.lifeOf(target);
    life.isSetAtOnce = ++life.assignments === 1 && life.scope === this.scope && operation.name === "initialize";
  }

  private readonly list = (statements: readonly source.Statement[]): void => {
    for (const node of statements) this.statement(node);
  };

  private readonly nested = (statements: readonly source.Statement[]): void =>
    this.inScope(() => this.list(statements));

  private statement(node: source.Statement): void {
    const inTest: Parts<source.Operation> = { body: this.list, operand: this.read };
    const { routine } = this.scope.region;
    this.size++;
    switch (node.kind) {
      case "compute":
        return this.compute(node);
      case "decide":
        this.inScope(() => forEachInTest(node.test, inTest));
        return this.open(node.target);
      case "if":
        return this.inScope(() => {
          for (const { test, body } of node.arms) {
            forEachInTest(test, inTest);
            this.nested(body);
          }
          this.nested(node.otherwise);
        });
      case "loop": {
        const head = node.test.kind === "after" ? node.test.body : node.body;
        return this.inRegion(routine, head, () => {
          forEachInTest(node.test, inTest);
          this.list([...node.body, ...node.step]);
        });
      }
      case "each":
        this.read(node.collection);
        return this.inRegion(routine, node.body, () => {
          this.open(node.item);
          this.list(node.body);
        });
      case "try":
        // Its handler always leaves, so what follows has all that its body has set.
        this.inScope(() => {
          this.open(node.error);
          this.list(node.handler);
        });
        return this.list(node.body);
      default:
        return forEachPart(node, { operand: this.read, body: this.nested, target: this.open });
    }
  }

  /** The statements by which a value that is set once gets into its declared binding, and the binding to set in its place. */
  private passedOn(binding: core.Binding): [core.Binding, source.Statement[]] {
    const life = this.lives.get(binding) as Life;
    if (life.isDeclared || !(life.isHoisted || binding.isCaptured)) return [binding, []];
    const first = { ...createBinding(life.scope?.region.routine ?? binding.owner, binding.at), name: "" };
    return [
      first,
      [
        ...(life.isHoisted ? [] : [step(binding, { name: "declare" })]),
        step(binding, { name: "initialize" }, [use(first)]),
      ],
    ];
  }

  private rewritten(node: source.Statement): source.Statement[] {
    const starting = (binding: core.Binding, body: source.Statement[]): core.Binding => {
      const [first, statements] = this.passedOn(binding);
      body.unshift(...statements);
      return first;
    };
    const routine = routineIn(node);
    if (routine) routine.parameters = routine.parameters.map((each) => starting(each, routine.body));
    if (node.kind === "each") node.item = starting(node.item, node.body);
    if (node.kind === "try") node.error = starting(node.error, node.handler);
    if (node.kind === "loop")
      node.renewed = node.renewed.filter((each) => this.lives.has(each) && each.isCaptured && each.isMutable);
    if ((node.kind !== "compute" && node.kind !== "decide") || !node.target) return [node];
    const [target, life] = [node.target, this.lives.get(node.target) as Life];
    if (!life.isDeclared) {
      const [first, statements] = this.passedOn(target);
      node.target = first;
      return [node, ...statements];
    }
    const { name } = (node as source.Compute).operation;
    const isPlain = !target.isMutable && !target.isCaptured;
    if (name === "declare") return life.isHoisted || isPlain || this.needless.has(node) ? [] : [node];
    return name === "start" && (life.isHoisted || target.isCaptured)
      ? []
      : [isPlain ? { ...(node as source.Compute), operation: { name: "copy" } } : node];
  }

  /** Gives the bindings at the page's top level. */
  settle(page: source.Routine): Set<core.Binding> {
    const [hoisted, topLevel] = [new Map<Region, source.Statement[]>(), new Set<core.Binding>()];
    for (const [binding, life] of this.lives) {
      const { region, users, isHoisted } = life;
      binding.owner = region.routine;
      binding.isCaptured = users.size > 1 || !users.has(region.routine);
      binding.isMutable = isHoisted || (life.isDeclared && !(life.isSetAtOnce && life.assignments === 1));
      for (let user of users)
        for (; user !== region.routine; user = user.parent as source.Routine) user.free.add(binding);
      // Functions from several rounds would share it.
      if (
        binding.isCaptured &&
        life.deepest > region.depth &&
        [...users].some((user) => user !== region.routine && user.isLasting)
      )
        throw new GivenUp(escapingClosure(binding.at, binding.name, binding.at));
      if (region.depth === 0) topLevel.add(binding);
      if (!isHoisted) continue;
      const start = binding.isCaptured ? [] : [step(binding, { name: "start", mayBeRead: false, isBlank: true })];
      hoisted.set(region, [...(hoisted.get(region) ?? []), step(binding, { name: "declare" }), ...start]);
    }
    rewriteWithFunctions(page.body, (statements) => statements.flatMap((node) => this.rewritten(node)));
    for (const [{ body }, declarations] of hoisted) body.splice(0, 0, ...declarations);
    return topLevel;
  }
}

export function settleScopes(page: source.Routine): { topLevel: Set<core.Binding>; size: number } {
  const scopes = new Scopes();
  scopes.routine(page);
  return { topLevel: scopes.settle(page), size: scopes.size };
}
