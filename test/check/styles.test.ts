import {
  ALLOCATE,
  cases,
  CHECK_USER,
  ENTRY,
  moduleWith,
  POST_SOLVER,
  PRE_OPS,
  PRE_SOLVER,
  openZeppelin,
} from "./cases";

const [S, U, E] = ["//! storage-in-hook", "//! unguarded-strategy", "//! unguarded-solver-entry"];
const TARGET = "//? unchecked-delegate-target";
const DELEGATING = "delegateUser requirePreOps";

describe("atlas:check on contracts in other styles", () => {
  cases({
    modules: {
      "a config inside a larger struct": `struct Setup { uint256 fee; CallConfig config; }
        function setup() pure returns (Setup memory s, bool) {
          s.config.requirePostSolver = true; //! hook-missing
          return (s, true);
        }
        function first() pure returns (CallConfig memory) { (Setup memory s, ) = setup(); return s.config; }
        contract C is Module(first()) {}`,
      "a config from a chain of builders and an enum": `enum Mode { Plain, Sealed }
        library B {
          function start() internal pure returns (CallConfig memory c) {}
          function mode(CallConfig memory c, Mode m) internal pure returns (CallConfig memory) {
            c.exPostBids = m == Mode.Sealed; //! illegal-flags
            return c;
          }
          function invert(CallConfig memory c, bool on, bool pre) internal pure returns (CallConfig memory) { c.invertBidValue = on; c.requirePreOps = pre; return c; }
        }
        using B for CallConfig;
        contract C is Module(B.start().mode(Mode.Sealed).invert({pre: false, on: true})) {}`,
      "a config that is encoded and decoded": `import {CallBits} from "@atlas/libraries/CallBits.sol";
        function make() pure returns (CallConfig memory c) { c.requirePreOps = true; }
        contract C is Module(CallBits.decodeCallConfig(CallBits.encodeCallConfig(make()))) {} //! hook-missing`,
      "a flag that depends on the chain": `function make() view returns (CallConfig memory c) { if (block.chainid == 1) return c; c.requirePreSolver = true; }
        contract C is Module(make()) { ${PRE_SOLVER} {} } //? unknown-config`,
      "a parent's config that the child changes": `function make() pure returns (CallConfig memory c) { c.requirePreSolver = true; }
        abstract contract P is Module { constructor(CallConfig memory c) Module(tame(c)) {}
          function tame(CallConfig memory c) private pure returns (CallConfig memory) { c.requirePreSolver = false; return c; } }
        contract C is P(make()) {}`,
      "an immutable switch that the deployer sets": moduleWith(
        "",
        `bool immutable ON; uint256 n; constructor(bool on) { if (on) ON = true; }
        ${ALLOCATE} { if (ON) n++; } ${S}`,
      ),
      "a set from a package": `${openZeppelin("utils/structs/EnumerableSet")} ${moduleWith(
        "requirePostSolver",
        `using EnumerableSet for EnumerableSet.AddressSet; EnumerableSet.AddressSet allowed;
        ${POST_SOLVER} { require(allowed.contains(op.from)); } ${S}`,
      )}`,
      "a reentrancy guard": `${openZeppelin("utils/ReentrancyGuard")} ${moduleWith("", `${ALLOCATE} nonReentrant {} ${S}`, "", ", ReentrancyGuard")}`,
      "a pointer from a helper": moduleWith(
        "",
        `struct T { uint256[] a; } mapping(uint256 => T) all;
        function at(uint256 i) private view returns (T storage) { return all[i]; } ${S}
        ${ALLOCATE} { at(bid).a.push(1); }`,
      ),
      "a slot from a package": `${openZeppelin("utils/StorageSlot")} ${moduleWith("", `${ALLOCATE} { StorageSlot.getUint256Slot(0).value = bid; } ${S}`)}`,
      "a pointer that an argument carries": moduleWith(
        "",
        `struct T { uint256 a; } function bump(T storage t) private { t.a++; } ${S}
        ${ALLOCATE} { T storage t; assembly { t.slot := 1 } bump(t); }`,
      ),
      "a constant table and string": moduleWith(
        "",
        `string constant NAME = "x"; bytes32 constant ID = keccak256(bytes(NAME));
        ${ALLOCATE} { uint256[2] memory shares = [uint256(1), 2]; payable(_user()).transfer(shares[bid % 2] + uint256(ID) + type(uint8).max); }`,
      ),
      "a call to this through an interface": `interface I { function fee() external view returns (uint256); function getUser() external view returns (address); }
        ${moduleWith("", `uint256 public fee; ${ALLOCATE} { I(address(this)).getUser();\nI(address(this)).fee(); } ${S}`)}`,
      "a raw call to this": moduleWith(
        "",
        `uint256 n; function add() external { n++; }
        ${ALLOCATE} { address(this).call(abi.encodeCall(this.add, ())); } ${S}`,
      ),
      "a delegatecall to CONTROL": moduleWith(
        "",
        `uint256 n; function add() external { n++; } ${S}
        ${ALLOCATE} { CONTROL.delegatecall(abi.encodeWithSelector(this.add.selector)); }`,
      ),
      "a raw call to CONTROL under delegateUser": moduleWith(
        DELEGATING,
        `uint256 n; function add() external { n++; }
        ${PRE_OPS} { require(op.dapp == CONTROL); CONTROL.call(abi.encodeWithSignature("add()")); }`,
      ),
      "a hook that fills a table of functions": moduleWith(
        "",
        `uint256 n; function a() private {} function b() private { n++; } ${S}
        ${ALLOCATE} { function() internal[] memory steps = new function() internal[](2); steps[0] = a; steps[1] = b; steps[bid](); }`,
      ),
      "a target checked through a struct and a tuple": moduleWith(
        DELEGATING,
        `struct Call { address to; bytes data; }
        function split(Call memory c) private pure returns (address, bytes memory) { return (c.to, c.data); }
        ${PRE_OPS} { (address to, ) = split(Call(op.dapp, op.data)); if (uint160(to) != uint160(CONTROL)) revert(); }`,
      ),
      "a target that is overwritten before its check": moduleWith(
        DELEGATING,
        `${PRE_OPS} {} ${CHECK_USER} { op.dapp = CONTROL; require(op.dapp == CONTROL); }`,
        TARGET,
      ),
      "a target whose failed check is caught": moduleWith(
        DELEGATING,
        `function vet(address a) external view { require(a == A); }
        ${PRE_OPS} { try C(CONTROL).vet(op.dapp) {} catch {} }`,
        TARGET,
      ),
      "a target checked by a hash": moduleWith(
        DELEGATING,
        `bytes32 immutable CALL = blockhash(1); ${PRE_OPS} { require(keccak256(abi.encode(op.dapp, bytes4(op.data))) == CALL); }`,
      ),
      "solved in a conditional on CONTROL": moduleWith(
        "multipleSuccessfulSolvers",
        `uint256 n; function book(bool won, uint256 bid) external { n += won ? bid : 0; } //! idle-flag //! open-function
        ${ALLOCATE} { C(CONTROL).book(solved, bid); }`,
      ),
      "solved as half of a condition": moduleWith(
        "multipleSuccessfulSolvers",
        `${ALLOCATE} { if (!solved || bid == 0) return; } //! idle-flag`,
      ),
    },
    solvers: {
      "a guard around the body": `contract C is Solver { modifier only(address who) { if (msg.sender == who) { _; } }
        function a() external only(_owner) { count++; }
        function b(address who) external only(who) { count++; } ${U}
      }`,
      "a guard that the function sets itself": `contract C is Solver { address keeper;
        function run() external { keeper = msg.sender; require(msg.sender == keeper); pool.swap(); } ${U}
      }`,
      "a guard that is open until it is set": `contract C is Solver { address keeper;
        function run() external { require(keeper == address(0) || msg.sender == keeper); pool.swap(); } ${U}
      }`,
      "an initializer": `contract C is Solver { function init(IPool p) external { require(address(pool) == address(0)); pool = p; } } ${U}`,
      "an operator on a wrapped address": `type Who is address; using {same as ==} for Who global;
        function same(Who a, Who b) pure returns (bool) { return Who.unwrap(a) == Who.unwrap(b); }
        contract C is Solver { function run() external { require(Who.wrap(msg.sender) == Who.wrap(_owner)); count++; } }`,
      "a set of keepers": `${openZeppelin("utils/structs/EnumerableSet")} contract C is Solver { using EnumerableSet for *; EnumerableSet.AddressSet keepers;
        function run() external { if (keepers.contains(msg.sender) == false) revert(); count++; } }`,
      "roles as bits in assembly": `contract C is Solver { function run() external {
          assembly { mstore(0, caller()) mstore(32, 5) switch and(sload(keccak256(0, 64)), 4) case 0 { revert(0, 0) } }
          count++;
        } }`,
      "a transient pool": `contract C is Solver { address transient expected;
        function callback() external { address p = expected; expected = address(0); require(p == msg.sender); pool.swap(); } }`,
      "a lender's callback that checks only the initiator": `contract C is Solver {
        function onFlashLoan(address initiator) external { require(initiator == address(this)); pool.swap(); } ${U}
      }`,
      "a callback that reverts through a helper": `contract C is Solver { function fail() private pure { assembly { revert(0, 0) } }
        function callback() external { if (msg.sender != address(pool)) fail(); pool.swap(); }
        function quote() external { pool.swap(); fail(); } }`,
      "a pool's address computed by a package": `${openZeppelin("utils/Create2")} contract C is Solver {
        function a(bytes32 salt) external { require(msg.sender == Create2.computeAddress(salt, 0, A)); pool.swap(); }
        function b(bytes32 salt, address maker) external { require(msg.sender == Create2.computeAddress(salt, 0, maker)); pool.swap(); } ${U}
      }`,
      "the owner's signature": `${openZeppelin("utils/cryptography/ECDSA")} contract C is Solver {
        function run(bytes calldata signature) external { require(ECDSA.recover(bytes32(count++), signature) == _owner); pool.swap(); } }`,
      "a batch that keeps the caller": `contract C is Solver { function batch(bytes[] calldata calls) external { for (uint256 i; i < calls.length; ++i) address(this).delegatecall(calls[i]); }
        function relay(bytes calldata data) external { address(this).call(data); } ${U}
      }`,
      "an overload with no guard": `contract C is Solver { function run() external { require(msg.sender == _owner); run(1); }
        function run(uint256 n) public { count = n; } ${U}
      }`,
      "a guard in the parent's function": `abstract contract P is Solver { function run() public virtual { require(msg.sender == _owner); } function go() public virtual { require(msg.sender == _owner); } }
        contract C is P { function run() public override { super.run(); count++; }
          function go() public override { count++; } ${U}
        }`,
      "a check and its work under one condition": `contract C is Solver { function run(bool sweep) external { if (sweep) require(msg.sender == _owner); if (sweep) pool.swap(); } }`,
      "a check of zero": `contract C is Solver { mapping(address => uint256) limit;
        function a() external { require(0 < limit[msg.sender]); count++; } function b() external { if (limit[msg.sender] < 1) revert(); count++; }
        function c() external { require(limit[msg.sender] == 0); count++; } ${U}
        function d(uint256 n) external { require(limit[msg.sender] >= n); count++; } ${U}
      }`,
      "an entry that leaves in assembly before it reconciles": `contract C is Solver {
        ${ENTRY} override safetyFirst(env, from) { pool.swap(); assembly { return(0, 0) } } ${E}
      }`,
      "an entry with modifiers of its own": `library Settle { function up(IAtlas atlas) public { (uint256 gas, uint256 loan) = atlas.shortfall(); atlas.reconcile{value: loan}(gas); } }
        contract C is Solver { using Settle for IAtlas; modifier gate(address who) { require(msg.sender == _atlas && who == _owner); _; IAtlas(_atlas).up(); }
          ${ENTRY} override gate(from) { (bool ok, ) = address(this).call(data); require(ok); } }`,
      "an entry that trusts the environment it is told of": `contract C is Solver {
        ${ENTRY} override { require(msg.sender == env && from == _owner); IAtlas(msg.sender).reconcile(0); } ${E}
      }`,
    },
  });
});
