/** `jslite/builders`. A builder only makes a node: `print` and `compile` check it, spell it and add its brackets. */

export { js } from "../../grammar/js/builders.js";
export { esi } from "../tree/builders.js";
