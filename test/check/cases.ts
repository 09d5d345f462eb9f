import { expect } from "chai";
import { checkContract } from "../../src/check";
import type { Compilation } from "../../src/check/compilation";
import { compileSolidity } from "../support/solc";

const PRELUDE = `
import "@atlas/dapp/DAppControl.sol";
import "@atlas/solver/SolverBase.sol";
import {IAtlas} from "@atlas/interfaces/IAtlas.sol";
address constant A = address(0xa71a5);
interface IPool {
  function swap() external;
  function token0() external view returns (address);
  function factory() external view returns (address);
  function getPair(address, address) external view returns (address);
  function isListed(address) external view returns (bool);
  function balanceOf(address) external view returns (uint256);
}
abstract contract Module is DAppControl {
  constructor(CallConfig memory config) DAppControl(A, msg.sender, config) {}
  function getBidFormat(UserOperation calldata) public view virtual override returns (address) {}
  function getBidValue(SolverOperation calldata) public view virtual override returns (uint256) {}
  function _allocateValueCall(bool, address, uint256, bytes calldata) internal virtual override {}
}
abstract contract Solver is SolverBase(A, A, msg.sender) { IPool pool; uint256 count; }`;

export const openZeppelin = (file: string) => `import "@openzeppelin/contracts/${file}.sol";`;
/** The imports of a contract that moves tokens, on one line. */
export const TOKENS = [
  ...["token/ERC20/utils/SafeERC20", "token/ERC20/extensions/IERC20Permit", "utils/Address"].map(openZeppelin),
  'import {IExecutionEnvironment} from "@atlas/interfaces/IExecutionEnvironment.sol";',
].join(" ");

export const CHECK_USER = "function _checkUserOperation(UserOperation memory op) internal override";
export const PRE_OPS = "function _preOpsCall(UserOperation calldata op) internal override returns (bytes memory)";
export const PRE_SOLVER = "function _preSolverCall(SolverOperation calldata op, bytes calldata) internal override";
export const POST_SOLVER = "function _postSolverCall(SolverOperation calldata op, bytes calldata) internal override";
export const ALLOCATE =
  "function _allocateValueCall(bool solved, address, uint256 bid, bytes calldata) internal override";
export const ENTRY =
  "function atlasSolverCall(address from, address env, address token, uint256 bid, bytes calldata data, bytes calldata) external payable";

/** A module named `C` with these flags on, all set on its first line. `marks` go at the end of that line. */
export function moduleWith(flags: string, body = "", marks = "", parents = ""): string {
  const sets = flags
    .split(" ")
    .filter(Boolean)
    .map((flag) => `c.${flag} = true;`);
  const config = `function config() pure returns (CallConfig memory c) { ${sets.join(" ")} }`;
  return `${config} ${marks}\ncontract C is Module(config())${parents} {\n${body}\n}`;
}

/** Compiles sources, of which those under `contracts/` are the project's own. */
export function compileProject(sources: Record<string, string>): (sourceName: string) => Compilation {
  const { input, output } = compileSolidity(sources, { ast: true, evmVersion: "cancun" });
  const errors = output.errors?.filter(({ severity }: { severity: string }) => severity === "error") ?? [];
  expect(errors.map(({ formattedMessage }: { formattedMessage: string }) => formattedMessage).join("")).to.equal("");
  const projectPath = (name: string) => (name.startsWith("contracts/") ? name : undefined);
  return (sourceName) => ({ input, output, sourceName, projectPath });
}

/**
 * Makes a test of each source, which declares a contract `C`. Its findings must be exactly those that it marks:
 * `//! rule` for an error on that line, and `//? rule` for a warning. All compile in one run.
 * The two warnings that nearly every small module has are left out, unless `ignored` says otherwise.
 */
export function cases(
  groups: Record<string, Record<string, string>>,
  others: Record<string, string> = {},
  ignored = ["bundler-pays-value", "no-deadline"],
) {
  const all = Object.values(groups).flatMap((group) => Object.values(group));
  const fileOf = (source: string) => `contracts/Case${all.indexOf(source)}.sol`;
  let compilation: ReturnType<typeof compileProject>;
  before(() => {
    const files = all.map((source) => [fileOf(source), `import "contracts/Prelude.sol"; ${source}`]);
    compilation = compileProject({ "contracts/Prelude.sol": PRELUDE, ...Object.fromEntries(files), ...others });
  });
  const findingsOf = (source: string) =>
    checkContract(compilation(fileOf(source)), "C").filter(({ rule }) => !ignored.includes(rule));

  for (const [title, group] of Object.entries(groups)) {
    describe(title, () => {
      for (const [name, source] of Object.entries(group)) {
        it(name, () => {
          const marked = source
            .split(/\r?\n/)
            .flatMap((text, index) =>
              [...text.matchAll(/\/\/([!?]) ([a-z-]+)/g)].map(
                ([, mark, rule]) => `${fileOf(source)}:${index + 1} ${mark === "!" ? "error" : "warning"} ${rule}`,
              ),
            );
          const found = findingsOf(source).map(
            ({ file, line, severity, rule }) => `${file}:${line} ${severity} ${rule}`,
          );
          expect(found.sort()).to.deep.equal(marked.sort());
        });
      }
    });
  }
  return findingsOf;
}
