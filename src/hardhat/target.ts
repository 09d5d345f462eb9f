import type { ProjectLayout } from "../scaffold";

interface Compiler {
  version: string;
  settings?: unknown;
}

/** The compiler that a new contract gets, which is the newest, and the EVM version that it is told to target. */
export function compilerTarget(compilers: readonly Compiler[]): ProjectLayout["target"] {
  const newest = compilers.toSorted((a, b) => a.version.localeCompare(b.version, "en", { numeric: true })).at(-1);
  return newest && { solc: newest.version, evm: (newest.settings as { evmVersion?: string } | undefined)?.evmVersion };
}
