/** The analysis of each lexer of JS lite, as JSON. The build records it and replaces this file; without that, a lexer does so when it starts. */
export const js2esi: string | undefined = undefined;
export const javascript: string | undefined = undefined;
export const javascriptWithJsx: string | undefined = undefined;
