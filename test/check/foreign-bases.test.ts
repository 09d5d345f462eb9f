import { expect } from "chai";
import { checkContract } from "../../src/check";
import { FLAGS } from "../../src/protocol/flags";
import { compileProject } from "./cases";

// Atlas's names in one file, on other ancestors, with insides that the rules would object to.
const BASES = `
struct CallConfig { ${FLAGS.map((flag) => `bool ${flag};`).join(" ")} }
struct UserOperation { address dapp; uint256 value; uint256 deadline; }
abstract contract Plumbing {
  uint256 private calls;
  modifier onlyAtlasEnvironment() { calls++; _; }
  function _control() internal pure returns (address a) { assembly { a := shr(96, calldataload(sub(calldatasize(), 24))) } }
  function _contributeToAtlas(uint256) internal { calls++; }
  function _checkUserOperation(UserOperation memory) internal virtual { calls++; }
  function _preOpsCall(UserOperation calldata) internal virtual returns (bytes memory) { revert(); }
}
abstract contract DAppControl is Plumbing {
  uint32 public immutable CALL_CONFIG;
  address public governance;
  constructor(address, address, CallConfig memory) {}
}
contract SolverBase {
  bool private busy;
  modifier safetyFirst(address, address) { busy = true; _; }
  function poke() external { busy = false; }
  function atlasSolverCall(address from) external payable virtual safetyFirst(from, from) {}
}`;
const users = (bases: string) => `import {DAppControl as Base, CallConfig, UserOperation, SolverBase} from "${bases}";
function config() pure returns (CallConfig memory c) { c.requirePreOps = c.delegateUser = true; }
contract Sound is Base(address(0), address(0), config()) {
  function swap() external onlyAtlasEnvironment { _contributeToAtlas(1); }
  function _preOpsCall(UserOperation calldata op) internal pure override returns (bytes memory) { require(op.dapp == _control() && op.value == 0 && op.deadline > 0); }
}
contract Faulty is Base(address(0), address(0), config()) {
  function _checkUserOperation(UserOperation memory op) internal view override { require(op.dapp == governance); }
}
contract Plain is SolverBase {}
contract Guarded is SolverBase { function atlasSolverCall(address from) external payable override safetyFirst(from, from) {} }`;

describe("atlas:check on another vendor's bases", () => {
  let rules: (name: string, file?: string) => string[];
  before(() => {
    const compilation = compileProject({
      "vendor/All.sol": BASES,
      "contracts/Users.sol": users("vendor/All.sol"),
      "contracts/Copy.sol": BASES,
      "contracts/OnCopy.sol": users("contracts/Copy.sol"),
    });
    rules = (name, file = "contracts/Users.sol") =>
      checkContract(compilation(file), name).map(({ rule, line }) => `${line} ${rule}`);
  });

  it("reports nothing in the bases", () => {
    expect(["Sound", "Plain", "Guarded"].flatMap((name) => rules(name))).to.deep.equal([]);
  });

  it("reports the user's mistakes, also when the bases are copied into the project", () => {
    expect(rules("Faulty")).to.deep.equal(["2 hook-missing", "8 storage-in-hook"]);
    expect(rules("Faulty", "contracts/OnCopy.sol")).to.deep.equal(rules("Faulty"));
  });
});
