import { ALLOCATE, CHECK_USER, cases, moduleWith, PRE_OPS, PRE_SOLVER } from "./cases";

const OWNABLE = 'import "@openzeppelin/contracts/access/Ownable.sol";';
const ROLES = 'import "@openzeppelin/contracts/access/AccessControl.sol";';
const SETS = 'import "@openzeppelin/contracts/utils/structs/EnumerableSet.sol";';

describe("atlas:check on hooks as people write them", () => {
  cases({
    "storage in a hook": {
      "OpenZeppelin's Pausable on a hook": `import "@openzeppelin/contracts/utils/Pausable.sol";
        ${moduleWith("requirePreSolver", `${PRE_SOLVER} whenNotPaused {} //! storage-in-hook`, "", ", Pausable")}`,
      "Ownable's owner() as the recipient": `${OWNABLE} ${moduleWith(
        "",
        `${ALLOCATE} {
          payable(owner()).transfer(bid); //! storage-in-hook
        }`,
        "",
        ", Ownable(msg.sender)",
      )}`,
      "the owner asked of the module itself": `${OWNABLE} ${moduleWith("", `${ALLOCATE} { payable(Ownable(CONTROL).owner()).transfer(bid); }`, "", ", Ownable(msg.sender)")}`,
      "an EnumerableSet": `${SETS} ${moduleWith(
        "requirePreSolver",
        `using EnumerableSet for EnumerableSet.AddressSet; EnumerableSet.AddressSet allowed;
        ${PRE_SOLVER} {
          require(allowed.contains(op.from)); //! storage-in-hook
        }`,
      )}`,
      "namespaced storage": moduleWith(
        "",
        `struct Layout { uint256 fee; }
        function layout() private pure returns (Layout storage $) { assembly { $.slot := 0x1234 } }
        function setFee(uint256 fee) external { require(msg.sender == governance); layout().fee = fee; }
        ${ALLOCATE} {
          Layout storage $ = layout(); //! storage-in-hook
          payable(CONTROL).transfer(bid * $.fee);
        }`,
      ),
      "a public getter of the bases, reached from a hook": moduleWith(
        "",
        `address token;
        function getBidFormat(UserOperation calldata) public view override returns (address) { return token; }
        function share() public view returns (uint256) {
          return token == address(0) ? 1 : 2; //! storage-in-hook
        }
        ${ALLOCATE} { payable(CONTROL).transfer(bid / share()); }`,
      ),
      "an overload of a hook's name that nothing calls": moduleWith(
        "",
        `uint256 total;
        function _allocateValueCall(uint256 amount) internal { total += amount; }
        function record(uint256 amount) external { _allocateValueCall(amount); } //! open-function
        ${ALLOCATE} {}`,
      ),
      "a function pointer chosen at run time": moduleWith(
        "",
        `uint256 total;
        function keep(uint256) private {}
        function note(uint256 amount) private {
          total += amount; //! storage-in-hook
        }
        ${ALLOCATE} { function(uint256) internal step = solved ? note : keep; step(bid); }`,
      ),
      "a catch block": moduleWith(
        "",
        `uint256 failures;
        ${ALLOCATE} { try IPool(A).swap() {} catch {
          failures++; //! storage-in-hook
        } }`,
      ),
      "an event's argument": moduleWith(
        "",
        `uint256 round; event Paid(uint256);
        ${ALLOCATE} {
          emit Paid(round); //! storage-in-hook
        }`,
      ),
      "a call's options": moduleWith(
        "",
        `uint256 stipend;
        ${ALLOCATE} {
          (bool ok,) = CONTROL.call{value: bid, gas: stipend}(""); require(ok); //! storage-in-hook
        }`,
      ),
      "a custom error's argument": moduleWith(
        "",
        `uint256 least; error Low(uint256);
        ${ALLOCATE} {
          if (bid == 0) revert Low(least); //! storage-in-hook
        }`,
      ),
      "a modifier's argument": moduleWith(
        "",
        `uint256 least; modifier atLeast(uint256 a, uint256 b) { require(a >= b); _; }
        ${ALLOCATE} atLeast(bid, least) {} //! storage-in-hook`,
      ),
      "an array's length in a loop": moduleWith(
        "",
        `address[] payees;
        ${ALLOCATE} {
          for (uint256 i; i < payees.length; ++i) {} //! storage-in-hook
        }`,
      ),
      "the tenth turn of a loop": moduleWith(
        "",
        `uint256 total;
        ${ALLOCATE} { for (uint256 i; i < 100; ++i) { if (i == 70) {
          total = bid; //! storage-in-hook
        } } }`,
      ),
      "a setter on the module, called from the hook": moduleWith(
        "",
        `uint256 public total;
        function add(uint256 amount) external { require(msg.sender == _activeEnvironment()); total += amount; } //! any-environment
        ${ALLOCATE} { C(CONTROL).add(bid + C(CONTROL).total()); }`,
      ),
      "a delegatecall to the module's own function": moduleWith(
        "",
        `uint256 total;
        function add(uint256 amount) external { //! open-function
          total += amount; //! storage-in-hook
        }
        ${ALLOCATE} { (bool ok,) = CONTROL.delegatecall(abi.encodeCall(this.add, (bid))); require(ok); }`,
      ),
      "an external library that is given a mapping": `library Book { function add(mapping(address => uint256) storage m, uint256 v) external { m[msg.sender] += v; } }
        ${moduleWith(
          "",
          `mapping(address => uint256) paid;
        ${ALLOCATE} {
          Book.add(paid, bid); //! storage-in-hook
        }`,
        )}`,
      "sload of a variable's slot": moduleWith(
        "",
        `uint256 fee;
        ${ALLOCATE} { assembly {
          bid := sub(bid, sload(fee.slot)) //! storage-in-hook
        } }`,
      ),
      "a name that shadows a state variable": moduleWith(
        "",
        `uint256 fee;
        function cut(uint256 fee) private pure returns (uint256) { return fee / 2; }
        ${ALLOCATE} { payable(CONTROL).transfer(cut(bid)); }`,
      ),
      "a qualified name": moduleWith(
        "",
        `${ALLOCATE} {
          payable(DAppControl.governance).transfer(bid); //! storage-in-hook
        }`,
      ),
      "CRLF and wide characters": moduleWith(
        "",
        `// 手数料 😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀😀 größer
        string constant NAME = unicode"日本語日本語日本語日本語日本語日本語"; uint256 fee;
        ${ALLOCATE} {
          fee++; //! storage-in-hook
          bid++;
        }`,
      ).replaceAll("\n", "\r\n"),
      "a diamond whose middle parent reads storage": `function config() pure returns (CallConfig memory c) {}
        abstract contract Root is Module { function fee() internal view virtual returns (uint256) { return 1; } }
        abstract contract Left is Root { uint256 rate; function fee() internal view virtual override returns (uint256) {
          return rate + super.fee(); //! storage-in-hook
        } }
        abstract contract Right is Root { function fee() internal view virtual override returns (uint256) { return super.fee(); } }
        contract C is Left, Right { constructor() Module(config()) {}
          function fee() internal view override(Left, Right) returns (uint256) { return super.fee(); }
          ${ALLOCATE} { payable(CONTROL).transfer(fee()); } }`,
      "the user's delegated call": moduleWith(
        "delegateUser requirePreOps",
        `uint256 swaps;
        ${CHECK_USER} { require(op.dapp == CONTROL); }
        ${PRE_OPS} { return ""; }
        function swap() external payable {
          require(msg.sender == ATLAS && address(this) != CONTROL);
          swaps++; //! storage-in-hook
        }
        function reset() external { require(msg.sender == governance); swaps = 0; }`,
      ),
      "admin functions beside a delegated call": `${ROLES} ${moduleWith(
        "delegateUser requirePreOps",
        `uint256 public fee;
        ${CHECK_USER} { require(op.dapp == CONTROL); }
        ${PRE_OPS} { return ""; }
        function swap() external payable onlyAtlasEnvironment { C(CONTROL).fee(); }
        function setFee(uint256 to) external onlyRole(DEFAULT_ADMIN_ROLE) { fee = to; }`,
        "",
        ", AccessControl",
      )}`,
      "getBidFormat, called by a hook": moduleWith(
        "requirePreOps",
        `address token;
        function getBidFormat(UserOperation calldata) public view override returns (address) { return token; } //! storage-in-hook
        ${PRE_OPS} { return abi.encode(getBidFormat(op)); }`,
      ),
      "an immutable function pointer": moduleWith(
        "",
        `uint256 total; function(uint256) internal immutable step = note;
        function note(uint256 amount) private { total += amount; } //! storage-in-hook
        ${ALLOCATE} { step(bid); }`,
      ),
      "a transient reentrancy guard": `import "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";
        ${moduleWith("", `${ALLOCATE} nonReentrant { payable(CONTROL).transfer(bid); }`, "", ", ReentrancyGuardTransient")}`,
      "a callback that is passed to a library": `library Each { function run(function(uint256) internal f) internal { f(1); } }
        ${moduleWith(
          "",
          `uint256 total; function note(uint256) private { delete total; } //! storage-in-hook
        ${ALLOCATE} { Each.run(note); }`,
        )}`,
      "a modifier's end, after a return": moduleWith(
        "",
        `uint256 runs; modifier counted() { _; runs++; } //! storage-in-hook
        ${ALLOCATE} counted { return; }`,
      ),
      "a copy of a struct, and a push": moduleWith(
        "",
        `struct Terms { uint256 fee; } Terms terms; uint256[] bids;
        ${ALLOCATE} { Terms memory t = terms; //! storage-in-hook
          bids.push() = t.fee; } //! storage-in-hook`,
      ),
      "a Yul function": moduleWith(
        "",
        `${ALLOCATE} { assembly {
          function bump(slot) { sstore(slot, 1) } //! storage-in-hook
          for { let i := 0 } lt(i, bid) { i := add(i, 1) } { bump(i) } } }`,
      ),
      "a key that is itself in storage": moduleWith(
        "",
        `address token; mapping(address => uint256) public fees;
        ${ALLOCATE} { C(CONTROL).fees(token); } //! storage-in-hook`,
      ),
      "a role check on the user": `${ROLES} ${moduleWith(
        "requirePreOps",
        `${CHECK_USER} { _checkRole(0, op.from); } //! storage-in-hook
        ${PRE_OPS} { return ""; }`,
        "",
        ", AccessControl",
      )}`,
      "a user's call that asks for Atlas by its error": moduleWith(
        "delegateUser requirePreOps",
        `uint256 fee;
        ${PRE_OPS} { require(op.dapp == CONTROL); return ""; }
        function quote() external view returns (uint256) { if (msg.sender != ATLAS) revert(); return fee; } //! storage-in-hook`,
      ),
      "a hook that a module with no base declares": `contract C { uint32 public constant CALL_CONFIG = 0; uint256 total; //? unknown-config
        function allocateValueCall(bool, address, uint256 bid, bytes calldata) public { total += bid; } } //! storage-in-hook`,
    },
  });
});
