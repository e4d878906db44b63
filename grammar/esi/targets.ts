/** What other ESI processors lack. */
export const TARGETS = ["akamai", "fastly", "esi-1.0", "varnish"] as const;

export type Target = (typeof TARGETS)[number];

export interface Subset {
  title: string;
  tags: readonly string[];
  /** The attributes of `include`. */
  attributes: readonly string[];
  operators: readonly string[];
}

export const SUBSETS: Readonly<Record<"esi-1.0" | "varnish", Subset>> = {
  varnish: {
    title: "Varnish",
    tags: ["include", "remove", "comment", "hidden"],
    attributes: ["src", "onerror"],
    operators: [],
  },
  "esi-1.0": {
    title: "ESI 1.0",
    tags: ["include", "remove", "comment", "hidden", "choose", "try", "vars", "inline"],
    attributes: ["src", "alt", "onerror"],
    operators: ["==", "!=", "<", "<=", ">", ">=", "!", "&", "|"],
  },
};

/** Built-ins that Fastly has, with another meaning. */
export const FASTLY_BUILTINS: ReadonlyMap<string, string> = new Map([
  ["substr", "takes a positive third argument of `substr` as an end index, not a length"],
  ["list_delitem", "returns a new list from `list_delitem` and leaves the old one as it is"],
  ["convert_to_unicode", "does nothing for `convert_to_unicode`"],
  ["convert_from_unicode", "does nothing for `convert_from_unicode`"],
]);
