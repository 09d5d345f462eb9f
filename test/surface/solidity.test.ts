import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import released from "../released/solidity-names.json";
import { compileSolidity } from "../support/solc";
import { solidityNames } from "./solidity-names";

const ROOT = path.join(__dirname, "..", "..");
/** A new name in one of these could clash with a name in a contract that inherits it. */
const BASES = [
  ...["DAppControl", "SolverBase", "SolverBaseInvertBid", "UniswapXFiller"],
  ...["ObjectiveControl", "ObjectiveSolverBase", "ObjectiveTarget"],
] as const;

describe("the released Solidity", () => {
  let names: Record<string, string[]>;
  before(() => (names = solidityNames(path.join(ROOT, "contracts"))));

  it("keeps every import path, and every name that is not private", () => {
    const gone = Object.entries(released).flatMap(([owner, list]) =>
      list.filter((name) => !names[owner]?.includes(name)).map((name) => `${owner}: ${name}`),
    );
    expect(gone).to.deep.equal([]);
  });

  it("takes no new name in a base", () => {
    for (const base of BASES) expect(names[base], base).to.deep.equal(released[base]);
  });

  it("compiles under a contract that uses its internal names", () => {
    const source = readFileSync(path.join(ROOT, "test", "released", "InternalNames.sol"), "utf8");
    expect(compileSolidity({ "InternalNames.sol": source }, { evmVersion: "cancun" }).problems).to.deep.equal([]);
  });
});
