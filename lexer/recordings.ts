/** The analysis of each lexer of JS lite, as JSON. The build records it and replaces this file; without that, a lexer does so when it starts. */
export const code: string | undefined = undefined;
export const codeWithJsx: string | undefined = undefined;
