/** `jslite/builders`. A builder only makes a node: `print` and `compile` check it, spell it and add its brackets. */
export { esi } from "./esi.js";
export { js } from "./js.js";
