/** A bundle of its own, for the few files that are not Unicode. */
export { charsetDirective, encodeOutput } from "../../emit/charset.js";
export { declaredCharset, decodeAs, encodeAs } from "../../grammar/source/charsets.js";
