import type { ILexerConfig } from "chevrotain";

/** Validation is slow, so only the tests ask for it. Lines are counted later, and only for diagnostics. */
export const lexerOptions = (validate: boolean): ILexerConfig => ({
  positionTracking: "onlyOffset",
  ensureOptimizations: true,
  skipValidations: !validate,
});
