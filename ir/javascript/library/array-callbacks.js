// The methods of lists that call a function for each item. They are expanded, and the function with them.
import { expectCallback, fail, hole, isHole, keep, slot, slots } from "./edge.js";

export function forEach(list, visit) {
  expectCallback(visit);
  let at = -1;
  for (const each of slots(list)) {
    at++;
    if (!isHole(each)) visit(each, at, list);
  }
}

export function map(list, change) {
  expectCallback(change);
  const all = [];
  let at = -1;
  for (const each of slots(list)) {
    at++;
    keep(all, isHole(each) ? hole() : change(each, at, list));
  }
  return all;
}

export function flatMap(list, change) {
  expectCallback(change);
  const all = [];
  forEach(list, (each, at) => {
    const result = change(each, at, list);
    if (Array.isArray(result)) forEach(result, (inner) => all.push(inner));
    else all.push(result);
  });
  return all;
}

export function filter(list, keeps) {
  expectCallback(keeps);
  const all = [];
  let at = -1;
  for (const each of slots(list)) {
    at++;
    if (!isHole(each) && keeps(each, at, list)) all.push(each);
  }
  return all;
}

export function some(list, holds) {
  expectCallback(holds);
  let at = -1;
  for (const each of slots(list)) {
    at++;
    if (!isHole(each) && holds(each, at, list)) return true;
  }
  return false;
}

export function every(list, holds) {
  expectCallback(holds);
  let at = -1;
  for (const each of slots(list)) {
    at++;
    if (!isHole(each) && !holds(each, at, list)) return false;
  }
  return true;
}

export function find(list, holds) {
  expectCallback(holds);
  let found;
  let at = -1;
  for (const given of slots(list)) {
    const each = isHole(given) ? undefined : given;
    if (holds(each, ++at, list)) {
      found = each;
      break;
    }
  }
  return found;
}

export function findIndex(list, holds) {
  expectCallback(holds);
  let at = -1;
  for (const given of slots(list)) if (holds(isHole(given) ? undefined : given, ++at, list)) return at;
  return -1;
}

export function findLast(list, holds) {
  expectCallback(holds);
  for (let at = list.length - 1; at >= 0; at--) {
    const each = list[at];
    if (holds(each, at, list)) return each;
  }
  return undefined;
}

export function findLastIndex(list, holds) {
  expectCallback(holds);
  for (let at = list.length - 1; at >= 0; at--) if (holds(list[at], at, list)) return at;
  return -1;
}

/** A gap stands for the total until the first item has been met. */
function started(total) {
  "inline";
  return isHole(total) ? fail("TypeError", "Reduce of empty array with no initial value") : total;
}

export function reduce(list, add, ...initial) {
  expectCallback(add);
  let total = initial.length > 0 ? initial[0] : hole();
  let at = -1;
  for (const each of slots(list)) {
    at++;
    if (!isHole(each)) total = isHole(total) ? each : add(total, each, at, list);
  }
  return started(total);
}

export function reduceRight(list, add, ...initial) {
  expectCallback(add);
  let total = initial.length > 0 ? initial[0] : hole();
  for (let at = list.length - 1; at >= 0; at--) {
    const each = at < list.length ? slot(list, at) : hole();
    if (!isHole(each)) total = isHole(total) ? each : add(total, each, at, list);
  }
  return started(total);
}
