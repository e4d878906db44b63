import { createToken, type ITokenConfig, type TokenType } from "chevrotain";

/** A token that is always the same text. */
export const symbol = (name: string, text: string, more: Partial<ITokenConfig> = {}): TokenType =>
  createToken({ name, pattern: text, label: `\`${text}\``, ...more });
