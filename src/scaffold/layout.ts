/** The kinds of test that a scaffold writes, in the order in which one is chosen for a project. */
export const TEST_FORMS = ["mocha", "viem", "solidity"] as const;

/** Mocha with ethers, viem with node:test, or Solidity. */
export type TestForm = (typeof TEST_FORMS)[number];

/** A project's folders, as absolute paths, and its language. */
export interface ProjectLayout {
  root: string;
  sources: string;
  tests: string;
  /** Where viem and Solidity tests go, if not in `tests`. */
  testFolders?: { viem?: string; solidity?: string };
  /** Where TypeChain writes. A project without it gets its Mocha tests in JavaScript. */
  typechain?: string;
  /** Whether its config is TypeScript. Default: whether it has TypeChain. */
  typescript?: boolean;
  /** Whether its package.json makes .js files ES modules. */
  esm: boolean;
  hardhat: 2 | 3;
  /** Whether it has the toolbox for Mocha and ethers. */
  toolbox: boolean;
  /** What runs its viem tests, if it has the plugins that they need. */
  viem?: "node:test" | "mocha";
  /** The compiler that a new contract gets, and its `evmVersion` unless that is the compiler's default. */
  target?: { solc: string; evm?: string };
  /** The folder that `@atlas/` stands for, if it is not the package's own. */
  otherBases?: string;
  /** Where a package lies, if the project has it. */
  findPackage?: (name: string) => string | undefined;
}
