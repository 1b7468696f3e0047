// Takes the place of `babel/parser.ts` in the code that runs inside a program, which holds its own copy of the parser.
export { parse } from "@babel/parser";
