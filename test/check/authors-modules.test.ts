import { ALLOCATE, cases, moduleWith, POST_SOLVER, PRE_OPS } from "./cases";

describe("atlas:check on modules as people write them", () => {
  cases({
    "the config": {
      "a hook with no return statement": moduleWith(
        "requirePreOps trackPreOpsReturnData",
        `${PRE_OPS} { require(op.value == 0); }`,
        "//? idle-flag",
      ),
      "an encoding of nothing": moduleWith(
        "requirePreOps trackPreOpsReturnData",
        `${PRE_OPS} { return abi.encode(); }`,
        "//? idle-flag",
      ),
      "an encoded zero": moduleWith("requirePreOps trackPreOpsReturnData", `${PRE_OPS} { return abi.encode(0); }`),
      "bytes that hold a zero": moduleWith("requirePreOps trackPreOpsReturnData", `${PRE_OPS} { return hex"00"; }`),
      "solved in assembly": moduleWith(
        "multipleSuccessfulSolvers",
        `${ALLOCATE} { assembly { if iszero(solved) { return(0, 0) } } } //! idle-flag`,
      ),
      "solved kept in a struct": moduleWith(
        "multipleSuccessfulSolvers",
        `struct Round { bool won; uint256 bid; }
        ${ALLOCATE} { Round memory round = Round(solved, bid); if (round.bid == 0) return;
          if (round.won) payable(CONTROL).transfer(bid); } //! idle-flag`,
      ),
      "a bid encoded beside solved": moduleWith(
        "multipleSuccessfulSolvers",
        `${ALLOCATE} {
        (bool ok,) = A.call(abi.encodeWithSignature("log(bool,uint256)", solved, bid)); require(ok); }`,
      ),
      "a parent's bool arguments": `abstract contract Parent is Module { constructor(bool pre, bool post) Module(make({post: post, pre: pre})) {}
          function make(bool pre, bool post) private pure returns (CallConfig memory c) { c.requirePreSolver = pre;
            c.requirePostSolver = post; } } //! hook-missing
        contract C is Parent(false, true) {}`,
      "a library's constants under an import alias": `import {CallConfig as Flags} from "@atlas/types/ConfigTypes.sol";
        library Settings { bool internal constant ON = 2 > 1; }
        function config() pure returns (Flags memory c) { c.requirePreOps = !!Settings.ON; } //! hook-missing
        contract C is Module(config()) {}`,
      "a config kept in a storage variable": `contract C is Module { CallConfig kept; constructor() Module(kept) {} } //? unknown-config`,
      "a module that is also a solver": `function config() pure returns (CallConfig memory c) {}
        contract C is Module(config()), Solver { function run() external { pool.swap(); } } //! unguarded-strategy`,
      "a library with a chain of setters": `library Flags {
          function many(CallConfig memory c) internal pure returns (CallConfig memory) { c.multipleSuccessfulSolvers = true; return c; } //! illegal-flags
          function quiet(CallConfig memory c, bool on) internal pure { c.zeroSolvers = on; }
        }
        contract C is Module { using Flags for CallConfig; constructor() Module(build()) {}
          function build() private pure returns (CallConfig memory c) { c.many().quiet(true); } }`,
      "a packed constant": `import {CallBits} from "@atlas/libraries/CallBits.sol";
        uint32 constant PACKED = (1 << 19) | (1 << 8);
        contract C is Module(CallBits.decodeCallConfig(PACKED)) {} //! illegal-flags`,
      "a virtual helper that the child overrides": `abstract contract Parent is Module { constructor() Module(flags()) {}
          function flags() internal pure virtual returns (CallConfig memory c) { c.requirePreOps = true; } }
        contract C is Parent { function flags() internal pure override returns (CallConfig memory c) { c = super.flags(); c.requirePreOps = false; } }`,
      "an enum and a ternary": `enum Mode { Plain, Checked }
        function config(Mode mode) pure returns (CallConfig memory c) { c.requirePostSolver = mode == Mode.Checked ? true : false; }
        contract C is Module(config(Mode.Plain)) {
          ${POST_SOLVER} { require(op.bidAmount > 0); } //! hook-disabled
        }`,
      "a flag that is set and deleted": `function config() pure returns (CallConfig memory c) { c.requirePreSolver = true; delete c.requirePreSolver; }
        contract C is Module(config()) {}`,
      "flags set as a tuple": `function config() pure returns (CallConfig memory c) { (c.userNoncesSequential, c.dappNoncesSequential) = (true, true); } //! illegal-flags
        contract C is Module(config()) {}`,
      "flags set in a chain": `function config() pure returns (CallConfig memory c) { c.invertBidValue = c.exPostBids = true; } //! illegal-flags
        contract C is Module(config()) {}`,
      "an overload in place of the hook": moduleWith(
        "requirePreSolver",
        `function _preSolverCall(SolverOperation calldata op) internal pure { require(op.bidAmount > 0); }`,
        "//! hook-missing",
      ),
      "a hook that only calls the base": moduleWith(
        "requirePreOps",
        `${PRE_OPS} { return super._preOpsCall(op); } //! hook-missing`,
      ),
      "tracked data that is always empty": moduleWith(
        "requirePreOps trackPreOpsReturnData",
        `${PRE_OPS} { require(op.value == 0); return new bytes(0); }`,
        "//? idle-flag",
      ),
      "forwarding with nothing tracked": moduleWith("forwardReturnData", "", "//! idle-flag"),
      "solved, through a helper, with several winners": moduleWith(
        "multipleSuccessfulSolvers",
        `function pay(bool won, uint256 bid) private {
          if (!won) return; //! idle-flag
          payable(CONTROL).transfer(bid); }
        ${ALLOCATE} { pay(solved, bid); }`,
      ),
    },
    "the delegated target": {
      "checked by a library": `library Checks { function same(address a, address b) internal pure { if (a != b) revert(); } }
        ${moduleWith("delegateUser requirePreOps", `${PRE_OPS} { Checks.same(op.dapp, CONTROL); return ""; }`)}`,
      "checked against the module's list": moduleWith(
        "delegateUser requirePreOps",
        `mapping(address => bool) public listed;
        ${PRE_OPS} { bool ok = C(CONTROL).listed(op.dapp); require(ok, "target"); return ""; }`,
      ),
      "checked for code only": moduleWith(
        "delegateUser requirePreOps",
        `${PRE_OPS} { require(op.dapp.code.length > 0); return ""; }`,
        "//? unchecked-delegate-target",
      ),
      "checked in a copy": moduleWith(
        "delegateUser requirePreOps",
        `${PRE_OPS} { UserOperation memory copy = op; if (copy.dapp == A || copy.dapp == CONTROL) return ""; revert(); }`,
      ),
      "checked against its own data": moduleWith(
        "delegateUser requirePreOps",
        `${PRE_OPS} { require(op.dapp == abi.decode(op.data, (address))); return ""; }`,
        "//? unchecked-delegate-target",
      ),
      "only logged": moduleWith(
        "delegateUser requirePreOps",
        `event Seen(address); ${PRE_OPS} { emit Seen(op.dapp); return ""; }`,
        "//? unchecked-delegate-target",
      ),
      "only compared with zero": moduleWith(
        "delegateUser requirePreOps",
        `${PRE_OPS} { require(op.dapp != address(0)); return ""; }`,
        "//? unchecked-delegate-target",
      ),
      "the wrong field": moduleWith(
        "delegateUser requirePreOps",
        `${PRE_OPS} { require(op.control == CONTROL); return ""; }`,
        "//? unchecked-delegate-target",
      ),
      "skipped by an early return": moduleWith(
        "delegateUser requirePreOps",
        `${PRE_OPS} { if (op.value == 0) return ""; require(op.dapp == CONTROL); return ""; }`,
        "//? unchecked-delegate-target",
      ),
      "checked in getBidFormat": moduleWith(
        "delegateUser",
        `function getBidFormat(UserOperation calldata op) public view override returns (address) { require(op.dapp == address(this)); return address(0); }`,
      ),
    },
  });
});
