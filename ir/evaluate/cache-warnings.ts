/** What the author of a page should know about how its response will be cached. */
import type { Problem } from "../../grammar/diagnostics/diagnostic.js";
import { conflictingHeader, privateFragment } from "../../grammar/diagnostics/serving.js";
import type * as ir from "../tree/nodes.js";
import { decode } from "./bytes.js";
import { conflictIn, exposureOf } from "./caching.js";
import type { HeaderRecord } from "./http.js";
import type { Used } from "./replies.js";
import { siteOfCacheControl, siteOfFetch } from "./sites.js";

/** `headers` are the whole response's. With `isMerged`, the caller makes them as strict as the fragments'. */
export function cacheWarnings(
  statements: () => ir.Statement[],
  headers: HeaderRecord,
  added: HeaderRecord,
  fragments: Used[],
  isMerged: boolean,
): Problem[] {
  const values = [headers["cache-control"] ?? []].flat();
  const conflict = added["cache-control"] ? conflictIn(values) : undefined;
  const culprit = conflict && values.findLast((value) => value.toLowerCase().includes(conflict[1].toLowerCase()));
  const problems = conflict
    ? [conflictingHeader(siteOfCacheControl(statements(), culprit ?? ""), ...conflict, isMerged)]
    : [];
  for (const { source, headers: ofFragment } of isMerged ? [] : fragments) {
    const exposure = exposureOf(headers, ofFragment);
    if (exposure) problems.push(privateFragment(siteOfFetch(statements(), source), decode(source), ...exposure));
  }
  return problems;
}
