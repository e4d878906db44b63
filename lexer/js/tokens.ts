import { createToken, Lexer, type TokenType } from "chevrotain";
import { symbol } from "../symbol.js";

const abstract = (name: string, label: string, ...categories: TokenType[]): TokenType =>
  createToken({ name, label, pattern: Lexer.NA, categories });

export const Word: TokenType = abstract("WORD", "a name");
/** What can follow an operand and extend it, as in a call or a key. */
export const Suffix: TokenType = abstract("SUFFIX", "an operator");
export const Infix: TokenType = abstract("INFIX", "an operator");
export const BinaryOperator: TokenType = abstract("BINARY", "an operator", Infix);
export const PrefixOperator: TokenType = abstract("PREFIX", "an operator");
export const AssignOperator: TokenType = abstract("ASSIGNING", "`=`");
export const Declare: TokenType = abstract("DECLARE", "`let`", Word);
export const JumpKeyword: TokenType = abstract("JUMP", "`break`", Word);
export const Handler: TokenType = abstract("HANDLER", "`catch`", Word);
export const Truth: TokenType = abstract("TRUTH", "`true`", Word);

/** Words all lex as names. `classify` then gives keywords their types, looking at their neighbours. */
export const Name: TokenType = createToken({
  name: "SYMBOL",
  label: "a name",
  pattern:
    /[A-Za-z_$\u00aa\u00b5\u00ba\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u167f\u1681-\u1fff\u3040-\ud7ff][\w$\u00aa\u00b5\u00ba\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u167f\u1681-\u1fff\u3040-\ud7ff]*/,
  categories: Word,
});

export const KEYWORDS: Map<string, TokenType> = new Map();

function keyword(word: string, ...categories: TokenType[]): TokenType {
  const type = abstract(word.toUpperCase(), `\`${word}\``, Word, ...categories);
  KEYWORDS.set(word, type);
  return type;
}

export const If: TokenType = keyword("if");
export const Else: TokenType = keyword("else");
export const For: TokenType = keyword("for");
export const While: TokenType = keyword("while");
export const Do: TokenType = keyword("do");
export const Switch: TokenType = keyword("switch");
export const Case: TokenType = keyword("case");
export const Default: TokenType = keyword("default");
export const FunctionKeyword: TokenType = keyword("function");
export const Return: TokenType = keyword("return");
export const Try: TokenType = keyword("try");
export const Import: TokenType = keyword("import");
export const Require: TokenType = keyword("require");
export const Export: TokenType = keyword("export");
export const Of: TokenType = keyword("of");
export const As: TokenType = keyword("as", Infix);
export const In: TokenType = keyword("in", BinaryOperator);
keyword("void", PrefixOperator);
for (const word of ["has", "has_i", "matches", "matches_i"]) keyword(word, BinaryOperator);
for (const word of ["let", "var", "const"]) keyword(word, Declare);
for (const word of ["break", "continue"]) keyword(word, JumpKeyword);
for (const word of ["catch", "except"]) keyword(word, Handler);
for (const word of ["true", "false"]) keyword(word, Truth);

/** Only the javascript dialect has these. */
export const New: TokenType = abstract("NEW", "`new`", Word);
export const Throw: TokenType = abstract("THROW", "`throw`", Word);
export const Finally: TokenType = abstract("FINALLY", "`finally`", Word);
export const Inspecting: TokenType = abstract("INSPECT", "an operator", Word, PrefixOperator);
export const InstanceOf: TokenType = abstract("INSTANCEOF", "an operator", Word, BinaryOperator);
export const Class: TokenType = abstract("CLASS", "`class`", Word);
export const Enum: TokenType = abstract("ENUM", "`enum`", Word);
export const Yield: TokenType = abstract("YIELD", "`yield`", Word);
/** `async` before an arrow function, and before `function`. */
export const AsyncArrow: TokenType = abstract("ASYNC_ARROW", "`async`", Word);
export const AsyncFunction: TokenType = abstract("ASYNC_FUNCTION", "`async`", Word);
export const PrivateName: TokenType = abstract("PRIVATE_NAME", "a name", Word);
export const RefusedWord: TokenType = abstract("UNSUPPORTED_WORD", "a name", Word);
export const TypeWord: TokenType = abstract("TYPE_WORD", "`type`", Word);
export const NonNull: TokenType = abstract("NON_NULL", "`!`", Suffix);
export const TypeArguments: TokenType = abstract("TYPE_ARGUMENTS", "`<`", Suffix);
export const TypeParameters: TokenType = abstract("TYPE_PARAMETERS", "`<`");
export const OptionalDot: TokenType = abstract("OPTIONAL_DOT", "`?.`", Suffix);
export const Power: TokenType = abstract("POWER", "an operator", BinaryOperator);
export const PowerAssign: TokenType = abstract("POWER_ASSIGN", "`=`", AssignOperator);

/** JavaScript that no rule accepts: meeting it is reported by its name. */
export const Refused: TokenType = createToken({ name: "UNSUPPORTED", pattern: /\*\*=?|\?\.(?!\d)/ });
/** The name or the bracket that opens an arrow function. */
export const ArrowParameter: TokenType = abstract("ARROW_SYMBOL", "a name");
export const ArrowParen: TokenType = abstract("ARROW_LPAREN", "`(`");

export const Space: TokenType = createToken({
  name: "SPACE",
  pattern: /[ \t\r\n]+/,
  group: Lexer.SKIPPED,
});
/** Apart from the rest, since Chevrotain skips a class of ASCII without a regex. */
export const RareSpace: TokenType = createToken({
  name: "RARE_SPACE",
  pattern: /[\v\f\u00a0\u1680\u2000-\u200b\u2028\u2029\u202f\u205f\u3000\ufeff]+/,
  group: Lexer.SKIPPED,
});
export const Comment: TokenType = createToken({
  name: "COMMENT",
  pattern: /\/\/[^\r\n]*|#[^\r\n]*|\/\*[\s\S]*?\*\//,
  group: "comments",
});
export const OpenComment: TokenType = createToken({ name: "OPEN_COMMENT", pattern: /\/\*[\s\S]*/ });
export const NumberLiteral: TokenType = createToken({
  name: "NUMBER",
  pattern: /0[xX][\da-fA-F_]+|0[bB][01_]+|0[oO][0-7_]+|(?:\d[\d_]*(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?/,
});
export const StringLiteral: TokenType = createToken({
  name: "STRING",
  label: "a string",
  pattern: /'[^'\\]*(?:\\[\s\S][^'\\]*)*'|"[^"\\]*(?:\\[\s\S][^"\\]*)*"/,
});
export const OpenString: TokenType = createToken({ name: "OPEN_STRING", pattern: /['"][\s\S]*/ });
export const CurlyString: TokenType = createToken({
  name: "CURLY_STRING",
  pattern: /[“”„][^“”"\r\n]{0,2000}[“”"]|[‘’‚](?:[^‘’'\r\n]|[’'](?=\w)){0,2000}[‘’']/,
});
export const Stray: TokenType = createToken({
  name: "STRAY",
  // biome-ignore lint/suspicious/noControlCharactersInRegex: Chevrotain needs the first character as an explicit range
  pattern: /[\ud800-\udbff][\udc00-\udfff]|[\u0000-\uffff]/,
});

export const LParen: TokenType = symbol("LPAREN", "(", { categories: Suffix });
export const RParen: TokenType = symbol("RPAREN", ")");
export const LBracket: TokenType = symbol("LBRACKET", "[", { categories: Suffix });
export const RBracket: TokenType = symbol("RBRACKET", "]");
export const LBrace: TokenType = symbol("LBRACE", "{", { push_mode: "code" });
export const RBrace: TokenType = symbol("RBRACE", "}", { pop_mode: true });
export const Semicolon: TokenType = symbol("SEMI", ";");
export const Comma: TokenType = symbol("COMMA", ",");
export const Colon: TokenType = symbol("COLON", ":");
export const Question: TokenType = symbol("QUESTION", "?");
export const Ellipsis: TokenType = symbol("ELLIPSIS", "...");
export const DotDot: TokenType = symbol("RANGE", "..");
export const Dot: TokenType = symbol("DOT", ".", { categories: Suffix });
export const Arrow: TokenType = symbol("ARROW", "=>");
export const Assign: TokenType = symbol("ASSIGN", "=", { categories: AssignOperator });
export const Step: TokenType = createToken({ name: "STEP", pattern: /\+\+|--/, categories: [PrefixOperator, Suffix] });
export const Star: TokenType = symbol("MULTIPLY", "*", { categories: BinaryOperator });
export const Minus: TokenType = symbol("MINUS", "-", { categories: [BinaryOperator, PrefixOperator] });

export const TemplateStart: TokenType = symbol("TEMPLATE_START", "`", { push_mode: "template", categories: Suffix });
export const TemplateEnd: TokenType = symbol("TEMPLATE_END", "`", { pop_mode: true });
export const Substitution: TokenType = symbol("SUBSTITUTION", "${", { push_mode: "code" });
export const TemplateText: TokenType = createToken({
  name: "TEMPLATE_TEXT",
  // biome-ignore lint/suspicious/noControlCharactersInRegex: as for `Stray`
  pattern: /(?:\\[\s\S]|[\u0000-\uffff])[^`\\$]*/,
});

const binary = (name: string, text: string): TokenType => symbol(name, text, { categories: BinaryOperator });

/** Longer spellings come before their prefixes. */
export const PUNCTUATION: TokenType[] = [
  ...[
    LParen,
    RParen,
    LBracket,
    RBracket,
    LBrace,
    RBrace,
    Semicolon,
    Comma,
    Colon,
    Ellipsis,
    DotDot,
    NumberLiteral,
    Dot,
  ],
  Refused,
  Step,
  createToken({ name: "COMPOUND_ASSIGN", pattern: /(?:[-+*/%&|^]|<<|>>>?|&&|\|\||\?\?)=/, categories: AssignOperator }),
  createToken({ name: "EQUAL", pattern: /===?/, categories: BinaryOperator }),
  createToken({ name: "NOTEQUAL", pattern: /!==?/, categories: BinaryOperator }),
  Arrow,
  Assign,
  binary("USHIFTRIGHT", ">>>"),
  binary("SHIFTRIGHT", ">>"),
  binary("SHIFTLEFT", "<<"),
  binary("LESSEQUAL", "<="),
  binary("GREATEREQUAL", ">="),
  binary("LESS", "<"),
  binary("GREATER", ">"),
  binary("AND", "&&"),
  binary("OR", "||"),
  binary("COALESCE", "??"),
  binary("BITAND", "&"),
  binary("BITOR", "|"),
  binary("BITXOR", "^"),
  binary("DIVIDE", "/"),
  binary("MODULUS", "%"),
  symbol("PLUS", "+", { categories: [BinaryOperator, PrefixOperator] }),
  symbol("NOT", "!", { categories: PrefixOperator }),
  symbol("BITNOT", "~", { categories: PrefixOperator }),
  Star,
  Minus,
  Question,
];

export const CATEGORIES: TokenType[] = [
  ...[Word, Suffix, Infix, BinaryOperator, PrefixOperator, AssignOperator, Declare, JumpKeyword, Handler, Truth],
  ...[ArrowParameter, ArrowParen, ...KEYWORDS.values()],
  ...[New, Throw, Finally, Inspecting, InstanceOf, RefusedWord, TypeWord, NonNull, TypeArguments, TypeParameters],
  ...[OptionalDot, Power, PowerAssign, Class, Enum, Yield, AsyncArrow, AsyncFunction, PrivateName],
];
