import type { SolcInput, SolcOutput } from "solidity-ast/solc";

/** What the compiler was given and what it answered, in the run that built one contract. */
export interface Compilation {
  input: SolcInput;
  output: SolcOutput;
  /** The compiler's name for the file that holds the contract. */
  sourceName: string;
  /** A source's path from the project's root, with forward slashes. Undefined for a file of a package. */
  projectPath(sourceName: string): string | undefined;
}
