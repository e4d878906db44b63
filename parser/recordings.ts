/** The lookahead of each grammar, as JSON. The build records it and replaces this file; without that, a parser does so when it starts. */
export const js2esi: string | undefined = undefined;
export const javascript: string | undefined = undefined;
export const markup: string | undefined = undefined;
export const expressions: string | undefined = undefined;
