import { ALLOCATE, cases, CHECK_USER, moduleWith, POST_SOLVER, PRE_OPS, PRE_SOLVER, TOKENS } from "./cases";

const [TRAILER, PULL, PAID] = ["//! trailer-in-direct-call", "//! forbidden-pull", "//! paid-to-atlas"];
const [WHOLE, SELF] = ["//! whole-balance", "//! environment-as-module"];
const withFlags = (flags: string, body: string) =>
  `${TOKENS} ${moduleWith(flags, `using SafeERC20 for IERC20; IERC20 constant T = IERC20(A);\n${body}`)}`;
const allocating = (code: string, members = "") => withFlags("", `${members}\n${ALLOCATE} {\n${code}\n}`);
const preOps = (code: string, members = "") => withFlags("requirePreOps", `${members}\n${PRE_OPS} {\n${code}\n}`);
const delegating = (body: string) =>
  withFlags("delegateUser requirePreOps", `${PRE_OPS} { require(op.dapp == CONTROL); }\n${body}`);
const OWN = `modifier own(uint8 wanted) { (address env, , uint8 phase) = IAtlas(ATLAS).lock();
  require(msg.sender == env && phase == wanted && IExecutionEnvironment(env).getControl() == address(this)); _; }`;
const POST = POST_SOLVER.replace("bytes calldata", "bytes calldata data");
const delivering = (before: string, test: string, members = "") =>
  withFlags(
    "requirePreOps trackPreOpsReturnData requirePostSolver",
    `${members}\n${PRE_OPS} { uint256 min = abi.decode(op.data, (uint256)); ${before} }\n${POST} {\n${test}\n}`,
  );
const [PLAIN, READ] = ["return abi.encode(min);", "uint256 min = abi.decode(data, (uint256));"];
const SNAPSHOT = "return abi.encode(min, T.balanceOf(op.from));";
const READ_BOTH = "(uint256 min, uint256 held) = abi.decode(data, (uint256, uint256));";
const carrying = (members: string, set: string, get: string) =>
  withFlags("requirePreSolver requirePostSolver", `${members}\n${PRE_SOLVER} { ${set}\n}\n${POST_SOLVER} { ${get}\n}`);

describe("atlas:check on what a metacall does", () => {
  cases({
    "trailer-in-direct-call": {
      "in a claim": withFlags(
        "",
        `mapping(address => uint256) owed; function claim() external { address who = _user(); ${TRAILER}
        uint256 n = owed[who]; owed[who] = 0; T.safeTransfer(who, n); }`,
      ),
      "in a view, through a helper": withFlags(
        "",
        `function who() private pure returns (address) { return _bundler(); } ${TRAILER}
        function get() external pure returns (address) { return who(); }`,
      ),
      "in getBidFormat": withFlags(
        "",
        `function getBidFormat(UserOperation calldata) public pure override returns (address) { return _simulation() ? A : address(0); } ${TRAILER}`,
      ),
      "behind governance": withFlags(
        "",
        `function f() external { require(msg.sender == governance); T.safeTransfer(_user(), 1); } ${TRAILER}`,
      ),
      "in a guarded function that a hook calls": allocating(
        "C(CONTROL).book(bid);",
        `${OWN} mapping(address => uint256) owed;
        function book(uint256 n) external own(6) { owed[_user()] += n; } ${TRAILER}`,
      ),
      "not if the hook forwards its trailer": allocating(
        "CONTROL.call(_forward(abi.encodeCall(this.book, (bid))));",
        `${OWN} mapping(address => uint256) owed;
        function book(uint256 n) external own(6) { owed[_user()] += n; }`,
      ),
      "not in the user's call to the module": withFlags(
        "",
        `${OWN} mapping(address => uint256) uses; function use() external own(2) { uses[_user()]++; }`,
      ),
      "in a delegated call with no guard": delegating(
        `function swap() external { T.safeTransfer(_user(), 1); } ${TRAILER} //! open-function`,
      ),
      "not in one that has a guard":
        delegating(`function a() external onlyAtlasEnvironment { T.safeTransfer(_user(), 1); }
        function b() external { require(msg.sender == ATLAS); T.safeTransfer(_user(), 1); }`),
      "not in a public view that hooks use": allocating(
        "T.safeTransfer(payee(), bid);",
        "function payee() public pure returns (address) { return _user(); }",
      ),
    },
    "forbidden-pull": {
      "the user's tokens in allocateValue": allocating(`if (solved) _transferUserERC20(A, CONTROL, 1); ${PULL}
        _getAndApproveUserERC20(A, 1, A); ${PULL}
        IAtlas(ATLAS).transferUserERC20(A, CONTROL, 1, _user(), _control()); ${PULL}
        ATLAS.call(abi.encodeWithSignature("transferUserERC20(address,address,uint256,address,address)", A, A, 1, _user(), CONTROL)); ${PULL}
        _transferDAppERC20(A, _user(), 1);`),
      "through a modifier": withFlags(
        "",
        `modifier charged() { _; _transferUserERC20(A, CONTROL, 1); } ${PULL}\n${ALLOCATE} charged {}`,
      ),
      "the module's tokens in the user's call":
        delegating(`function swap() external onlyAtlasEnvironment { _transferUserERC20(A, A, 1);
        _transferDAppERC20(A, _user(), 1); } ${PULL}`),
      "by the module itself": allocating(
        "C(CONTROL).pay();",
        `${OWN}\nfunction pay() external own(6) { _transferDAppERC20(A, A, 1); } ${PULL}`,
      ),
      "not in a helper that asks for the phase": withFlags(
        "requirePreSolver",
        `function pay() private { if (_phase() == 6) _transferDAppERC20(A, A, 1); else _transferUserERC20(A, A, 1); }
        ${PRE_SOLVER} { pay(); } ${ALLOCATE} { pay(); }`,
      ),
    },
    "paid-to-atlas": {
      "in every form": allocating(`payable(msg.sender).transfer(bid); ${PAID}
        Address.sendValue(payable(msg.sender), bid); ${PAID}
        T.safeTransfer(msg.sender, bid); ${PAID}
        msg.sender.call{value: bid}(""); ${PAID}
        T.transfer(ATLAS, bid); ${PAID}
        T.transfer(solved ? msg.sender : _user(), bid); ${PAID}
        assembly { pop(call(gas(), caller(), bid, 0, 0, 0, 0)) } ${PAID}`),
      "as a credit": allocating(
        "C(CONTROL).book{value: bid}(msg.sender, bid);",
        `${OWN} mapping(address => uint256) owed;
        function book(address who, uint256 n) external payable own(6) { owed[who] += n; } ${PAID}`,
      ),
      "not a contribution, or the module's payment to the environment": allocating(
        "IAtlas(msg.sender).contribute{value: bid}(); C(CONTROL).draw();",
        `${OWN} function draw() external own(6) { payable(msg.sender).transfer(1); }`,
      ),
    },
    "whole-balance": {
      "with require": delivering(PLAIN, `${READ} require(T.balanceOf(_user()) >= min); ${WHOLE}`),
      "with revert, on the native token": delivering(
        PLAIN,
        `${READ} uint256 got = _user().balance; if (min > got) revert(); ${WHOLE}`,
      ),
      "as one of two conditions": delivering(
        PLAIN,
        `${READ} if (T.balanceOf(_user()) < min || min == 0) revert(); ${WHOLE}
        require(min > 0 && T.balanceOf(_user()) >= min); ${WHOLE}`,
      ),
      "in a helper": delivering(
        PLAIN,
        `${READ} require(enough(min));`,
        `function enough(uint256 min) private view returns (bool) { if (T.balanceOf(_user()) >= min) return true; return false; } ${WHOLE}`,
      ),
      "with a low-level call": delivering(
        PLAIN,
        `${READ} (, bytes memory r) = A.staticcall(abi.encodeCall(IERC20.balanceOf, (_user()))); require(abi.decode(r, (uint256)) >= min); ${WHOLE}`,
      ),
      "in assembly": delivering(
        PLAIN,
        `${READ} address u = _user(); address t = A; assembly { mstore(0, 0x70a08231) mstore(32, u) pop(staticcall(gas(), t, 28, 36, 0, 32)) if lt(mload(0), min) { revert(0, 0) } } ${WHOLE}`,
      ),
      "with a snapshot that is not used": delivering(
        SNAPSHOT,
        `${READ_BOTH} require(T.balanceOf(_user()) >= min); ${WHOLE}`,
      ),
      "in allocateValue": allocating(
        `T.safeTransfer(_user(), bid); if (solved) require(T.balanceOf(_user()) >= bid); ${WHOLE}`,
      ),
      "of the environment, as a warning": delivering(
        PLAIN,
        `${READ} require(T.balanceOf(address(this)) >= min); //? whole-balance`,
      ),
      "not of an environment that was emptied": delivering(
        `T.safeTransfer(op.from, T.balanceOf(address(this))); ${PLAIN}`,
        `${READ} require(T.balanceOf(address(this)) >= min);`,
      ),
      "not with a tracked snapshot": delivering(
        SNAPSHOT,
        `${READ_BOTH} require(T.balanceOf(_user()) - held >= min); if (T.balanceOf(_user()) < held + min) revert();`,
      ),
      "not with a snapshot in a struct": delivering(
        "return abi.encode(S(min, T.balanceOf(op.from)));",
        "S memory s = abi.decode(data, (S)); require(T.balanceOf(_user()) >= s.held + s.min);",
        "struct S { uint256 min; uint256 held; }",
      ),
      "not with a transient snapshot": delivering(
        `uint256 b = T.balanceOf(op.from); assembly { tstore(1, b) } ${PLAIN}`,
        `${READ} uint256 b; assembly { b := tload(1) } require(T.balanceOf(_user()) - b >= min);`,
      ),
      "not a solver's stake, or a balance that is topped up": delivering(
        PLAIN,
        `${READ} require(T.balanceOf(op.from) >= 1e18); if (T.balanceOf(_user()) < min) T.safeTransfer(_user(), min); Address.sendValue(payable(_user()), min);`,
      ),
    },
    "environment-as-module": {
      "with require": preOps(`require(op.dapp == address(this)); ${SELF}`),
      "with revert, in _checkUserOperation": preOps(
        "",
        `${CHECK_USER} { if (address(this) != op.dapp) revert(); } ${SELF}`,
      ),
      "in a library": `library L { function own(address a) internal view { require(a == address(this)); } } ${SELF}\n${preOps("L.own(op.dapp);")}`,
      "beside another target": preOps(`require(op.dapp == A || op.dapp == address(this)); ${SELF}`),
      "in assembly": preOps(`address to = op.dapp; assembly { if xor(to, address()) { revert(0, 0) } } ${SELF}`),
      "for the control": preOps(`require(op.control == address(this)); ${SELF}`),
      "not to refuse the environment": preOps(
        "if (op.dapp == ATLAS || isSelf(op.dapp)) revert();",
        "function isSelf(address a) private view returns (bool) { if (a == address(this)) return true; return false; }",
      ),
      "not on the module": preOps(
        "C(CONTROL).check(op.dapp); require(op.dapp == SELF);",
        "address immutable SELF = address(this); function check(address a) external view { require(a == address(this)); }",
      ),
    },
    "a value that one hook stores for the next": {
      "is a warning": carrying(
        "uint256 held;",
        "held = T.balanceOf(_user()); //? storage-in-hook",
        "require(T.balanceOf(_user()) > held); delete held;",
      ),
      "also in a mapping of structs": carrying(
        "struct S { uint256 held; } mapping(address => S) all;",
        "all[op.from] = S(1); //? storage-in-hook",
        "S memory s = all[op.from]; require(s.held > 0);",
      ),
      "also in a slot": carrying("", "assembly { sstore(7, 1) } //? storage-in-hook", "assembly { pop(sload(7)) }"),
      "is an error if it is a sum": carrying(
        "uint256 n;",
        "n += 1; //! storage-in-hook",
        "require(n < 5); //! storage-in-hook",
      ),
      "is an error if the module uses it too": carrying(
        "uint256 n; function get() external view returns (uint256) { return n; }",
        "n = 1; //! storage-in-hook",
        "require(n < 5); //! storage-in-hook",
      ),
    },
  });
});

describe("atlas:check on an operation's value and deadline", () => {
  const [VALUE, DEADLINE] = ["//? bundler-pays-value", "//? no-deadline"];
  const checking = (code: string, marks = "", members = "", flags = "requirePreOps") =>
    moduleWith(flags, `${PRE_OPS} { ${code} } ${members}`).replace("Module(config()) {", `$& ${marks}`);
  cases(
    {
      warns: {
        "with no check": checking("", `${VALUE} ${DEADLINE}`),
        "with only upper bounds": checking(
          "require(op.value <= 1 ether && op.deadline <= block.number + 50);",
          `${VALUE} ${DEADLINE}`,
        ),
        "with checks on one path": checking(
          "if (op.dapp == A) require(op.value == 0 && op.deadline != 0);",
          `${VALUE} ${DEADLINE}`,
        ),
        "where zero is let through": checking(
          "require(op.value == 0); require(op.deadline == 0 || op.deadline >= block.number);",
          DEADLINE,
        ),
        "where the wrong account must bundle": checking(
          "require(op.value == 0 || op.sessionKey == _bundler()); require(op.deadline > 0);",
          VALUE,
        ),
      },
      accepts: {
        "tests for zero": checking("if (op.value > 0 || op.deadline == 0) revert();"),
        "a user who bundles, and a window": checking(
          "require(op.value == 0 || op.from == _bundler()); require(op.deadline >= block.number && op.deadline <= block.number + 50);",
        ),
        "a simulation, and an underflow": checking(
          "if (op.value != 0 && !_simulation()) require(_bundler() == _user()); require(op.deadline - block.number < 50);",
        ),
        "a user who repays the value": checking(
          "if (op.value > 0) _transferUserERC20(A, _bundler(), op.value); require(0 < op.deadline);",
        ),
        "checks on the module": checking(
          "C(CONTROL).check(op);",
          "",
          "function check(UserOperation calldata op) external pure { assert(op.value < 1); assert(op.deadline >= 1); }",
        ),
        "checks in getBidFormat": moduleWith(
          "",
          "function getBidFormat(UserOperation calldata op) public pure override returns (address) { require(op.value == 0 && op.deadline != 0); }",
        ),
      },
    },
    {},
    [],
  );
});
