/** The one bundle behind `jslite/node` and `jslite/vite`, in both formats. */
export { fileResolver, middleware, runFile, writeCoverage } from "./node.js";
export { default as vite } from "./vite.js";
