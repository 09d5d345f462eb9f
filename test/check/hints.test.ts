import { expect } from "chai";
import { type CompilerMessage, withHints } from "../../src/check/hints";
import { FLAGS } from "../../src/protocol/flags";
import { compileSolidity } from "../support/solc";

const OLD = FLAGS.slice(0, 20);
const named = (flags: readonly string[]) => `CallConfig({${flags.map((flag) => `${flag}: false /* a, b) */`)}})`;
const inFunction = (code: string) =>
  `contract C { function f(IAtlas atlas, CallConfig memory c) external returns (uint256) { ${code} } }`;
const inModule = (code: string) => `abstract contract C is DAppControl { ${code} }`;

/** Each source fails to compile, with this text in its hint, or with no hint. */
const CASES: Record<string, [string, string | undefined]> = {
  "20 named flags": [inFunction(`${named(OLD)};`), "Add checkMetacallGasLimit: false."],
  "20 positional flags": [inFunction(`CallConfig(${OLD.map(() => "(1 > 2)")});`), "Add false as the last argument"],
  "the flags before 1.5": [
    inFunction(`${named([...FLAGS.slice(0, 19), "requirePostOps", "allowAllocateValueFailure"])};`),
    "Remove requirePostOps and allowAllocateValueFailure. Add multipleSuccessfulSolvers: false, checkMetacallGasLimit: false.",
  ],
  "requirePostOps as a field": [inFunction("c.requirePostOps = true;"), "dropped requirePostOps"],
  _postOpsCall: [inModule("function _postOpsCall(bool, bytes calldata) internal override {}"), "delete _postOpsCall"],
  "an allocate hook without solved": [
    inModule(
      "function _allocateValueCall(\r\naddress token, // paid\r\nuint256, bytes calldata data) internal virtual override {}",
    ),
    "_allocateValueCall(bool solved, address token, uint256, bytes calldata data)",
  ],
  "shortfall in a declaration": [
    inFunction("uint256 owed = IAtlas(address(atlas)).shortfall();"),
    "(uint256 gasLiability, uint256 borrowLiability) = IAtlas(address(atlas)).shortfall();",
  ],
  "shortfall in a comparison": [inFunction("if (atlas.shortfall() > 0) {}"), "= atlas.shortfall();"],
  "shortfall as an argument": [inFunction("atlas.reconcile{value: 1}(atlas.shortfall());"), "= atlas.shortfall();"],
  "shortfall as a call's value": [inFunction("atlas.reconcile{value: atlas.shortfall()}(0);"), "= atlas.shortfall();"],
  "shortfall returned": [inFunction("return atlas.shortfall();"), "= atlas.shortfall();"],
  "a current config that lacks a flag": [inFunction(`${named(FLAGS.slice(1))};`), undefined],
  "another error beside a current shortfall": [inFunction("(uint256 a, bool b) = atlas.shortfall();"), undefined],
  "older names in a comment": [inFunction("/* c.requirePostOps */ c.other = true;"), undefined],
};

describe("hints on a failed compile", () => {
  const head = '/* é漢🙂 */ import "@atlas/dapp/DAppControl.sol"; import {IAtlas} from "@atlas/interfaces/IAtlas.sol";';

  // Some of these errors end the compiler's run, so that they cannot share one.
  for (const [name, [source, hint]] of Object.entries(CASES)) {
    it(`${hint ? "gives the change for" : "says nothing of"} ${name}`, () => {
      const { input, output } = compileSolidity({ "C.sol": head + source });
      const errors: CompilerMessage[] = output.errors.filter(({ severity }: CompilerMessage) => severity === "error");
      const changed = withHints(errors, input.sources).filter((error) => !errors.includes(error));
      expect(errors).not.to.deep.equal([]);
      expect(changed).to.have.length(hint ? 1 : 0, JSON.stringify(errors));
      if (hint) expect(changed[0].formattedMessage).to.include(changed[0].message).and.include(hint);
    });
  }
});
