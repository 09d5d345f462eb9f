import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { compileSolidity } from "../support/solc";

const ROOT = path.join(__dirname, "..", "..");
const FILES = [
  "test/contracts/runtime/ExistingCode.sol",
  "test/contracts/routing/RouteParts.sol",
  ...["common", "dapp", "interfaces", "libraries", "solver", "types"].flatMap((folder) =>
    readdirSync(path.join(ROOT, "contracts", folder)).map((file) => `contracts/${folder}/${file}`),
  ),
];

describe("the base contracts, on Paris with the optimizer off", () => {
  const sources = Object.fromEntries(FILES.map((file) => [file, readFileSync(path.join(ROOT, file), "utf8")]));

  for (const [solc, openzeppelin] of [
    ["solc-0.8.22", "openzeppelin-5.0"],
    ["solc", "@openzeppelin/contracts"],
  ]) {
    it(`compile under existing code without a warning, with ${solc} and ${openzeppelin}`, () => {
      const { problems, contracts } = compileSolidity(sources, { solc, openzeppelin, bytecode: true });
      // RouteRunner has every kind of pool and test code besides, which fits only with the optimizer.
      const isRunnersSize = (problem: string) => /code size[^]*contract RouteRunner is AllSwaps/.test(problem);
      expect(problems.filter((problem) => !isRunnersSize(problem))).to.deep.equal([]);
      expect(contracts[FILES[0]].ExistingSolver.evm.bytecode.object).to.have.length.above(0);
    });
  }
});
