import { expect } from "chai";
import { FLAGS } from "../../src/protocol/flags";
import { ILLEGAL_PAIRS } from "../../src/protocol/illegal-pairs";
import { ALLOCATE, cases, CHECK_USER, moduleWith, POST_SOLVER, PRE_OPS, PRE_SOLVER } from "./cases";

const BAD = ["multipleSuccessfulSolvers", "zeroSolvers"];
const [ILLEGAL, MISSING, DISABLED] = ["//! illegal-flags", "//! hook-missing", "//! hook-disabled"];
const [IDLE, TARGET, UNKNOWN] = ["//! idle-flag", "//? unchecked-delegate-target", "//? unknown-config"];
const positional = (on: string[]) => `CallConfig(${FLAGS.map((flag) => on.includes(flag))})`;
const built = (code: string, before = "") =>
  `${before} function make() pure returns (CallConfig memory c) {\n${code}\n}\ncontract C is Module(make()) {}`;
const delegating = (body: string, marks = "") => moduleWith("delegateUser requirePreOps", body, marks);
const PARTLY_KNOWN = `function make(bool on) pure returns (CallConfig memory c) {
    c.exPostBids = on;
    c.requirePreSolver = true; ${MISSING}
  }
  contract C is Module { constructor(bool on) Module(make(on)) {} } ${UNKNOWN}`;

describe("atlas:check on a module's flags", () => {
  const findingsOf = cases({
    "illegal-flags": Object.fromEntries(
      ILLEGAL_PAIRS.map(({ flags }) => [
        flags.join(" with "),
        moduleWith(`${flags.join(" ")} requirePreOps`, `${PRE_OPS} { return op.data; }`, ILLEGAL),
      ]),
    ),
    "reads a config that is": {
      "a named literal, in any order": `contract C is Module(CallConfig({\n${FLAGS.toReversed()
        .map((flag, i) => `${i ? "," : ""}${flag}: ${BAD.includes(flag)} ${flag === BAD[0] ? ILLEGAL : ""}`)
        .join("\n")}\n})) {}`,
      "a positional literal": `contract C is Module { constructor() Module(${positional(BAD)}) {} } ${ILLEGAL}`,
      "made of constants": built(
        `c.multipleSuccessfulSolvers = ON && !OFF; ${ILLEGAL}\nc.zeroSolvers = K.N * 2 > 5 ? ON : OFF;`,
        "bool constant ON = true; bool constant OFF = !ON; library K { uint256 constant N = 3; }",
      ),
      "set and then cleared": built("c.exPostBids = c.invertBidValue = true; delete c.exPostBids;"),
      "changed through an alias": built(
        `CallConfig memory d = c;\n(d.exPostBids, c.invertBidValue) = (true, true); ${ILLEGAL}`,
      ),
      "changed by a bound function": built(
        "c.zeroSolvers = true; c.many();",
        `function many(CallConfig memory c) pure { c.multipleSuccessfulSolvers = true; } ${ILLEGAL}\nusing {many} for CallConfig;`,
      ),
      "decoded from bits": `import {CallBits} from "@atlas/libraries/CallBits.sol";
        contract C is Module(CallBits.decodeCallConfig(uint32(1 << 19) | 256)) {} ${ILLEGAL}`,
      "filled by a loop": built(`bool[3] memory on; for (uint256 i; i < 2; i++) on[i] = true;
        c.exPostBids = on[0]; ${ILLEGAL}
        c.invertBidValue = on[1]; c.requirePreOps = on[2];`),
      "passed down through parents": `abstract contract P is Module {
          constructor(bool many) Module(make(many)) {}
          function make(bool many) private pure returns (CallConfig memory c) {
            c.zeroSolvers = true;
            if (many) c.multipleSuccessfulSolvers = true; ${ILLEGAL}
          }
        }
        abstract contract Q is P { constructor(bool one) P(!one) {} }
        contract C is Q(false) {}`,
      "returned by an overridden helper": `abstract contract P is Module {
          constructor() Module(make()) {}
          function make() internal pure virtual returns (CallConfig memory c) { c.invertBidValue = true; }
        }
        contract C is P { function make() internal pure override returns (CallConfig memory c) {
          c = super.make();
          c.exPostBids = true; ${ILLEGAL}
        } }`,
      "one of two, each legal": `contract C is Module { constructor(bool a)
        Module(a ? ${positional([BAD[0]])} : ${positional([BAD[1]])}) {} } ${UNKNOWN}`,
      "partly the deployer's": PARTLY_KNOWN,
      "all the deployer's": `contract C is Module { uint256 n;
        constructor(CallConfig memory c) Module(c) {} ${UNKNOWN}
        ${PRE_SOLVER} { n++; } //! storage-in-hook
      }`,
      "written by assembly": `function make() pure returns (CallConfig memory c) { assembly { mstore(add(c, 64), 1) } }
        contract C is Module(make()) { ${PRE_OPS} {} } ${UNKNOWN}`,
    },
    "hook-disabled and hook-missing": {
      "each hook without its flag": moduleWith(
        "",
        [CHECK_USER, PRE_OPS, PRE_SOLVER, POST_SOLVER].map((hook) => `${hook} {} ${DISABLED}`).join("\n"),
      ),
      "each flag without its hook": moduleWith(
        "requirePreOps requirePreSolver requirePostSolver",
        "",
        `${MISSING} ${MISSING} ${MISSING}`,
      ),
      "each with the other": moduleWith(
        "requirePreOps requirePreSolver requirePostSolver",
        [CHECK_USER, PRE_OPS, PRE_SOLVER, POST_SOLVER].map((hook) => `${hook} {}`).join("\n"),
      ),
      "_checkUserOperation alone": moduleWith("requirePreOps", `${CHECK_USER} {}`, MISSING),
      "an overload is no hook": moduleWith(
        "requirePreSolver",
        "function _preSolverCall(uint256) internal {} function _postSolverCall() internal {}",
        MISSING,
      ),
      "a hook that calls the default": moduleWith(
        "requirePreOps",
        `${PRE_OPS} { return super._preOpsCall(op); } ${MISSING}`,
      ),
      "a hook that always reverts": moduleWith("requirePreSolver", `${PRE_SOLVER} { revert("no"); } //? hook-missing`),
      "a parent's hook": `abstract contract P is Module { ${POST_SOLVER} {} } ${DISABLED}\ncontract C is P { constructor() Module(${positional([])}) {} }`,
      "a hook that another one calls": moduleWith(
        "requirePreSolver",
        `${POST_SOLVER} {} ${PRE_SOLVER} { _postSolverCall(op, op.data); }`,
      ),
    },
    "idle-flag": {
      "tracking without preOps": moduleWith("trackPreOpsReturnData", "", IDLE),
      "tracking of empty data": moduleWith(
        "trackPreOpsReturnData requirePreOps",
        `${PRE_OPS} { return ""; }`,
        "//? idle-flag",
      ),
      "tracking of data that is sometimes empty": moduleWith(
        "trackPreOpsReturnData requirePreOps forwardReturnData",
        `${PRE_OPS} { if (op.value == 0) return ""; return abi.encode(0); }`,
      ),
      "forwarding without tracking": moduleWith("forwardReturnData", "", IDLE),
      "forwarding of the user's data": moduleWith("forwardReturnData trackUserReturnData"),
      "solved with many winners": moduleWith(
        BAD[0],
        `${ALLOCATE} { pay(!solved, bid); }
        function pay(bool lost, uint256 bid) private {
          if (lost) return; ${IDLE}
          payable(_user()).transfer(bid);
        }`,
      ),
      "solved with one winner": moduleWith("", `${ALLOCATE} { if (solved) payable(_user()).transfer(bid); }`),
      "solved that is only logged": moduleWith(BAD[0], `event E(bool); ${ALLOCATE} { if (bid > 0) emit E(solved); }`),
    },
    "unchecked-delegate-target": {
      "no preOps": moduleWith("delegateUser", "", TARGET),
      "a check that never runs": moduleWith(
        "delegateUser",
        `${CHECK_USER} { require(op.dapp == CONTROL); } ${DISABLED}`,
        TARGET,
      ),
      "an unused comparison": delegating(`${PRE_OPS} { return abi.encode(op.dapp == CONTROL); }`, TARGET),
      "a check in one branch": delegating(`${PRE_OPS} { if (op.value > 0) require(op.dapp == CONTROL); }`, TARGET),
      "an early return, which lets the call go on": delegating(
        `${PRE_OPS} { if (op.dapp != CONTROL) return ""; }`,
        TARGET,
      ),
      "checks that anyone passes": delegating(
        `${PRE_OPS} { require(op.dapp != address(0) && op.dapp.code.length > 0 && op.dapp == op.sessionKey); }`,
        TARGET,
      ),
      "a check of another field": delegating(`${PRE_OPS} { require(op.control == CONTROL); }`, TARGET),
      "a list of banned targets": delegating(
        `mapping(address => bool) public banned; ${PRE_OPS} { require(!C(CONTROL).banned(op.dapp)); }`,
        TARGET,
      ),
      "a check in _checkUserOperation": delegating(
        `${PRE_OPS} {} ${CHECK_USER} { if (_control() != op.dapp) revert(); }`,
      ),
      "a check in a helper's modifier": delegating(`modifier known(address a) { require(a == CONTROL || a == A); _; }
        function vet(UserOperation memory o) private known(o.dapp) {} ${PRE_OPS} { vet(op); }`),
      "a list on CONTROL": delegating(
        `mapping(address => bool) public ok; ${PRE_OPS} { require(C(CONTROL).ok(op.dapp)); }`,
      ),
      "a check that CONTROL makes":
        delegating(`address only; function vet(UserOperation calldata o) external view { require(o.dapp == only); }
        ${PRE_OPS} { C(CONTROL).vet(op); }`),
      "a check in getBidFormat": moduleWith(
        "delegateUser",
        "function getBidFormat(UserOperation calldata op) public view override returns (address) { require(op.dapp == address(this)); }",
      ),
    },
  });

  it("names the flags that it cannot know", () => {
    const { message } = findingsOf(PARTLY_KNOWN).find(({ rule }) => rule === "unknown-config") ?? expect.fail();
    expect(message).to.include("exPostBids").and.not.include("requirePreSolver");
  });
});
