/** A project's folders, as absolute paths, and its language. */
export interface ProjectLayout {
  root: string;
  sources: string;
  tests: string;
  /** Where TypeChain writes. A project without it gets its tests in JavaScript. */
  typechain?: string;
  /** Whether its package.json makes .js files ES modules. */
  esm: boolean;
  hardhat: 2 | 3;
  /** Whether it has the toolbox that generated tests need. */
  toolbox: boolean;
  /** The compiler that a new contract gets, and its `evmVersion` unless that is the compiler's default. */
  target?: { solc: string; evm?: string };
  /** The folder that `@atlas/` stands for, if it is not the package's own. */
  otherBases?: string;
}
