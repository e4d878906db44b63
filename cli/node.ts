/** `jslite/node`: the part of the library that needs Node. */
import { declaredCharset, decodeAs, standardEncoding } from "../grammar/source/charsets.js";
import type { Resolver } from "../ir/bind/link.js";
import { diskResolver, type FileResolverOptions } from "./io/resolver.js";

export type { FileResolverOptions };

/** Finds imports on disk, as the command line does. */
export function fileResolver({ encoding, ...options }: FileResolverOptions = {}): Resolver {
  return diskResolver({ ...options, encoding: standardEncoding(encoding) }, { declaredCharset, decodeAs });
}
