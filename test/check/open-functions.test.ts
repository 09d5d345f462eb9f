import { ALLOCATE, cases, moduleWith, openZeppelin, PRE_OPS, TOKENS } from "./cases";

const [OPEN, MAYBE, ANY] = ["//! open-function", "//? open-function", "//! any-environment"];
const STATE = `using SafeERC20 for IERC20; IERC20 constant T = IERC20(A); uint256 public fee; address treasury;
  mapping(address => uint256) public owed; mapping(address => bool) public listed;
  modifier gov() { require(msg.sender == governance); _; }`;
const CLAIM =
  "function claim() external { uint256 n = owed[msg.sender]; owed[msg.sender] = 0; T.safeTransfer(msg.sender, n); }";
const withState = (body: string, parents = "", flags = "") =>
  `${TOKENS} ${moduleWith(flags, `${STATE}\n${body}`, "", parents)}`;
const fn = (code: string, mark = "", members = "") =>
  withState(
    `${members}\nfunction f(address a, address b, uint256 n, bytes calldata data) external payable { ${code} } ${mark}`,
  );

const LOCK = "(address env, uint32 flags, uint8 phase) = IAtlas(ATLAS).lock();";
const OWN = "IExecutionEnvironment(env).getControl() == address(this)";
const booked = (guard: string, mark = "", members = "", flags = "") =>
  withState(
    `${members} ${ALLOCATE} { C(CONTROL).book(_user(), bid); }
    function book(address user, uint256 n) external { ${guard.replaceAll("\n", " ")} owed[user] += n; } ${mark}`,
    "",
    flags,
  );

describe("atlas:check on a module's functions", () => {
  cases({
    "a stranger credits an account": {
      "by an argument": fn("owed[a] += n;", OPEN),
      "of its own": fn("owed[msg.sender] = owed[msg.sender] + n;", OPEN),
      "by setting it": fn("owed[msg.sender] = n;", OPEN, CLAIM),
      "that a hook pays from the module's tokens": fn(
        "owed[msg.sender] = n;",
        OPEN,
        `${ALLOCATE} { _transferDAppERC20(A, _user(), C(CONTROL).owed(_user())); }`,
      ),
      "by a constant": fn("owed[msg.sender] += 1 ether;", OPEN, CLAIM),
      "by the module's balance": fn("owed[a] += address(this).balance;", OPEN),
      "by more than it pays": fn("require(msg.value > 0); owed[a] += n;", OPEN),
      "by a payment on one path": fn(
        "if (a != address(0)) T.safeTransferFrom(msg.sender, address(this), n); owed[b] += n;",
        OPEN,
      ),
      "by a deposit of any token": fn(
        "IERC20(a).safeTransferFrom(msg.sender, address(this), n); owed[msg.sender] += n;",
        OPEN,
      ),
      "through a library and a pointer": `struct Account { uint256 due; } library Book { function add(Account storage s, uint256 n) internal { s.due += n; } }
        ${fn("Book.add(accounts[a], n);", OPEN, "mapping(address => Account) accounts;")}`,
      "in assembly": fn(
        "assembly { mstore(0, a) mstore(32, owed.slot) let s := keccak256(0, 64) sstore(s, add(sload(s), n)) }",
        OPEN,
      ),
      "in a mixin": `abstract contract Points { mapping(address => uint256) points;
        function award(address a, uint256 n) public { points[a] += n; } } ${OPEN}\n${withState("", ", Points")}`,
      "behind a forged trailer": withState(
        `function f(uint256 n) external validControl { owed[msg.sender] += n; } ${OPEN} //! trailer-in-direct-call`,
      ),
    },
    "a stranger takes funds": {
      "with transfer": fn("payable(a).transfer(n);", OPEN),
      "with a low-level call": fn(
        '(bool ok, ) = msg.sender.call{value: address(this).balance}(""); require(ok);',
        OPEN,
      ),
      "with SafeERC20": fn("IERC20(a).safeTransfer(b, n);", OPEN),
      "with an approval": fn("T.forceApprove(a, n);", OPEN),
      "with an encoded transfer": fn(
        'address(T).call(abi.encodeWithSignature("transfer(address,uint256)", a, n));',
        OPEN,
      ),
      "in assembly": fn("assembly { pop(call(gas(), caller(), selfbalance(), 0, 0, 0, 0)) }", OPEN),
      "with any call": fn("Address.functionCall(a, data);", OPEN),
      "from another's approval": fn("T.safeTransferFrom(a, address(this), n); owed[msg.sender] += n;", OPEN),
      "by a claim that stays": fn(
        "require(owed[msg.sender] > 0); T.safeTransfer(msg.sender, owed[msg.sender]);",
        OPEN,
        "function add(address a) external payable { owed[a] += msg.value; }",
      ),
      "by another's claim": fn("uint256 due = owed[a]; owed[a] = 0; T.safeTransfer(b, due);", OPEN),
      "by another's claim, paid to the caller": fn("owed[a] -= n; T.safeTransfer(msg.sender, n);", OPEN),
      "by clearing the wrong entry": fn(
        "uint256 due = owed[a]; delete owed[msg.sender]; T.safeTransfer(msg.sender, due);",
        OPEN,
      ),
      "by a claim of any amount": fn("delete owed[msg.sender]; T.safeTransfer(msg.sender, n);", OPEN),
      "by a claim in any token": fn("owed[msg.sender] -= n; IERC20(a).safeTransfer(msg.sender, n);", OPEN),
      "by a claim of everything": fn(
        "delete owed[msg.sender]; payable(msg.sender).transfer(address(this).balance);",
        OPEN,
      ),
      "once for each address": fn(
        "require(!listed[msg.sender]); listed[msg.sender] = true; T.safeTransfer(msg.sender, 1e18);",
        OPEN,
      ),
      "that are owed to others": fn("T.safeTransfer(treasury, T.balanceOf(address(this)));", OPEN, CLAIM),
      "behind tx.origin": fn("require(tx.origin == governance); payable(a).transfer(n);", OPEN),
    },
    "a stranger changes a setting": {
      "a number": fn("require(n < 100); fee = n;", OPEN),
      "a switch": fn("fee = 1;", OPEN),
      "a toggle": fn("on = !on;", OPEN, "bool on;"),
      "an initializer": fn("require(treasury == address(0)); treasury = msg.sender;", OPEN),
      "a list": fn("listed[a] = true;", OPEN),
      "a list that it joins": fn(
        "listed[msg.sender] = true;",
        OPEN,
        "function set(address a, bool on) external gov { listed[a] = on; }",
      ),
      "a list that a hook asks": withState(
        `${PRE_OPS} { require(C(CONTROL).listed(_bundler())); }\nfunction join() external { listed[msg.sender] = true; } ${OPEN}`,
        "",
        "requirePreOps",
      ),
      "a ban that it lifts": withState(
        `${PRE_OPS} { require(!C(CONTROL).listed(op.from)); } function ban(address a) external gov { listed[a] = true; }
        function lift() external { delete listed[msg.sender]; } ${OPEN}`,
        "",
        "requirePreOps",
      ),
      "another's entry that is unset": fn(
        "require(to[a] == address(0)); to[a] = msg.sender;",
        OPEN,
        "mapping(address => address) to;",
      ),
      "an array": fn("all.push(a);", OPEN, "address[] all;"),
      "a set": `${openZeppelin("utils/structs/EnumerableSet")} ${fn("EnumerableSet.add(set, a);", OPEN, "EnumerableSet.AddressSet set;")}`,
      "a pause": `${openZeppelin("utils/Pausable")} ${withState(`function stop(bool on) external { if (on) _pause(); else _unpause(); } ${OPEN}`, ", Pausable")}`,
      "a role": `${openZeppelin("access/AccessControl")} ${withState(`function join() external { _grantRole(0, msg.sender); } ${OPEN}`, ", AccessControl")}`,
      "namespaced storage": fn("S storage s; assembly { s.slot := 9 } s.fee = n;", OPEN, "struct S { uint256 fee; }"),
      "beside a deposit": fn("owed[msg.sender] += msg.value; treasury = msg.sender;", OPEN),
      "as any depositor": fn(
        "require(owed[msg.sender] > 0); fee = n;",
        OPEN,
        "function add() external payable { owed[msg.sender] += msg.value; }",
      ),
      "of another contract": fn("IERC20Permit(A).permit(a, b, n, 0, 0, 0, 0);", OPEN),
      "perhaps, with a call that it cannot steer": fn("IPool(A).swap();", MAYBE),
    },
    "anyone may": {
      "claim its due": withState(CLAIM),
      "claim a part, to another address": fn(
        "require(n <= owed[msg.sender]); owed[msg.sender] -= n; total -= n; Address.sendValue(payable(a), n);",
        "",
        "uint256 total;",
      ),
      "claim through a copy": fn(
        "uint256 due = owed[msg.sender]; require(due >= n); owed[msg.sender] = due - n; T.transfer(msg.sender, n);",
      ),
      "pay an account its due": fn("uint256 due = owed[a]; delete owed[a]; T.safeTransfer(a, due);"),
      "pay many their due": withState(
        "function pay(address[] calldata all) external { for (uint256 i; i < all.length; ++i) { uint256 n = owed[all[i]]; owed[all[i]] = 0; T.safeTransfer(all[i], n); } }",
      ),
      "claim in a token of its choice": fn(
        "uint256 due = m[a][msg.sender]; m[a][msg.sender] = 0; totals[a] -= due; IERC20(a).safeTransfer(b, due);",
        "",
        "mapping(address => mapping(address => uint256)) m; mapping(address => uint256) totals;",
      ),
      "claim from a struct": fn(
        "R storage r = rs[msg.sender]; uint256 due = r.earned - r.paid; r.paid = r.earned; r.at = block.timestamp; T.safeTransfer(msg.sender, due);",
        "",
        "struct R { uint256 earned; uint256 paid; uint256 at; } mapping(address => R) rs;",
      ),
      "claim from a copied struct": fn(
        "R memory r = rs[msg.sender]; delete rs[msg.sender]; T.safeTransfer(msg.sender, r.due);",
        "",
        "struct R { uint256 due; } mapping(address => R) rs;",
      ),
      "claim under a reentrancy guard": `${openZeppelin("utils/ReentrancyGuard")} ${withState(`${CLAIM.replace("external", "external nonReentrant")} function pick(address a) external nonReentrant { to[msg.sender] = a; } mapping(address => address) to;`, ", ReentrancyGuard")}`,
      "claim in assembly": fn(
        "uint256 due = owed[msg.sender]; owed[msg.sender] = 0; assembly { if iszero(call(gas(), caller(), due, 0, 0, 0, 0)) { revert(0, 0) } }",
      ),
      "claim with compact assembly": fn(
        "uint256 due = owed[a]; owed[a] = 0; address t = A; assembly { mstore(0x14, a) mstore(0x34, due) mstore(0, 0xa9059cbb000000000000000000000000) pop(call(gas(), t, 0, 0x10, 0x44, 0, 0x20)) }",
      ),
      "claim with a proof": `${openZeppelin("utils/cryptography/MerkleProof")} ${withState("bytes32 root; function take(address a, uint256 n, bytes32[] calldata p) external { require(!listed[a] && MerkleProof.verify(p, root, keccak256(abi.encode(a, n)))); listed[a] = true; T.safeTransfer(a, n); }")}`,
      "claim for an account that signed": `${openZeppelin("utils/cryptography/SignatureChecker")} ${fn("require(SignatureChecker.isValidSignatureNow(a, keccak256(abi.encode(b, n, nonces[a]++)), data)); owed[a] -= n; T.safeTransfer(b, n);", "", "mapping(address => uint256) nonces;")}`,
      "claim as the account or as governance": fn(
        "require(msg.sender == a || msg.sender == governance); owed[a] -= n; T.safeTransfer(b, n);",
      ),
      "deposit ether for anyone": fn(
        "owed[a] += msg.value; fee += msg.value;",
        "",
        `${CLAIM} receive() external payable { owed[msg.sender] += msg.value; }`,
      ),
      "deposit a stated amount": fn(
        "if (a == address(0)) require(msg.value == n); else IERC20(a).safeTransferFrom(msg.sender, address(this), n); m[a][b] += n;",
        "",
        "mapping(address => mapping(address => uint256)) m;",
      ),
      "deposit what arrives": fn(
        "uint256 held = T.balanceOf(address(this)); T.transferFrom(msg.sender, address(this), n); owed[a] += T.balanceOf(address(this)) - held;",
      ),
      "give away its own entry": fn("owed[msg.sender] -= n; owed[a] += n;", "", CLAIM),
      "set its own preferences": fn(
        "to[msg.sender] = a; listed[msg.sender] = n > 0; nonces[msg.sender]++;",
        "",
        "mapping(address => address) to; mapping(address => uint256) nonces;",
      ),
      "pay to be listed": fn(
        "require(msg.value >= 1 ether); listed[msg.sender] = true;",
        "",
        "function set(address a, bool on) external gov { listed[a] = on; }",
      ),
      "open an order that it funds": fn(
        "T.safeTransferFrom(msg.sender, address(this), n); orders[++count] = O(msg.sender, a, n);",
        "",
        "struct O { address maker; address want; uint256 n; } mapping(uint256 => O) orders; uint256 count;",
      ),
      "push the fees to the treasury": fn("uint256 due = fee; fee = 0; T.safeTransfer(treasury, due);", "", CLAIM),
      "apply a setting that has waited": fn(
        "require(block.timestamp > at); fee = next; delete next;",
        "",
        "uint256 at; uint256 next; function plan(uint256 n) external gov { next = n; at = block.timestamp + 1; }",
      ),
      "use a token that the module is": `${openZeppelin("token/ERC20/ERC20")} ${withState("", ', ERC20("a", "b")')}`,
    },
    "a guard may be": {
      Ownable2Step: `${openZeppelin("access/Ownable2Step")} ${withState("constructor() Ownable(A) {} function set(uint256 n) external onlyOwner { fee = n; }", ", Ownable2Step")}`,
      AccessControl: `${openZeppelin("access/extensions/AccessControlEnumerable")} ${withState("function pay(address a) external onlyRole(0) { T.safeTransfer(a, 1); }", ", AccessControlEnumerable")}`,
      "a list": fn("if (!listed[msg.sender]) revert(); fee = n;"),
      "governance's signature": `${openZeppelin("utils/cryptography/SignatureChecker")} ${fn("if (!SignatureChecker.isValidSignatureNow(governance, keccak256(abi.encode(a, n)), data)) revert(); payable(a).transfer(n);")}`,
      "not a stranger's signature": `${openZeppelin("utils/cryptography/SignatureChecker")} ${fn("require(SignatureChecker.isValidSignatureNow(b, 0, data)); payable(a).transfer(n);", OPEN)}`,
    },
    "a function that a hook calls": {
      "with no check": booked("", OPEN),
      "with only the phase": booked(`${LOCK} require(phase == 6);`, OPEN),
      "with the caller's own word": booked(
        "require(IExecutionEnvironment(msg.sender).getControl() == address(this));",
        OPEN,
      ),
      "with the active environment's module, and not the caller": booked(`${LOCK} require(${OWN});`, OPEN),
      "with the active environment": booked("require(msg.sender == _activeEnvironment());", ANY),
      "with the lock's environment, phase and flags": booked(
        `${LOCK} if (msg.sender != env || phase != 6 || flags != CALL_CONFIG) revert();`,
        ANY,
      ),
      "with the environment of a module that the caller names": booked(
        "(address env, , ) = IAtlas(ATLAS).getExecutionEnvironment(user, address(uint160(n))); require(env == msg.sender);",
        ANY,
      ),
      "with either check for both": booked(`${LOCK} require(msg.sender == env || ${OWN});`, OPEN),
      "with no phase, which the user's call gets past": booked(`${LOCK} require(msg.sender == env && ${OWN});`, MAYBE),
      "with no phase, where the user calls a router": booked(
        `${LOCK} require(msg.sender == env && ${OWN});`,
        "",
        `${PRE_OPS} { require(op.dapp == A); }`,
        "requirePreOps",
      ),
      "with all three checks": booked(`${LOCK} require(msg.sender == env && phase == 6 && ${OWN});`),
      "with a mask of phases": booked(
        `${LOCK} require(IExecutionEnvironment(msg.sender).getControl() == CONTROL); require(env == msg.sender && (1 << phase) & 0x42 != 0);`,
      ),
      "with the user's own environment": booked(
        `${LOCK} (address own, , ) = IAtlas(ATLAS).getExecutionEnvironment(user, address(this)); require(msg.sender == own && phase != 2);`,
      ),
      "with low-level calls":
        booked(`(, bytes memory l) = ATLAS.staticcall(abi.encodeWithSignature("lock()")); (address env, , uint8 phase) = abi.decode(l, (address, uint32, uint8));
        (, bytes memory c) = env.staticcall(abi.encodeWithSignature("getControl()")); require(msg.sender == env && phase == 6 && abi.decode(c, (address)) == address(this));`),
    },
  });
});
