/** `jslite/node`: the part of the library that needs Node. */
export { type FileResolverOptions, fileResolver } from "./io/resolver.js";
