import { type ParseError, printParseErrorCode } from "jsonc-parser";

/** Such as "comma expected". */
export const describeJsonError = ({ error }: ParseError): string =>
  printParseErrorCode(error)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
