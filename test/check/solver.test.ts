import { cases, ENTRY, openZeppelin } from "./cases";

const [U, E] = ["//! unguarded-strategy", "//! unguarded-solver-entry"];
const solver = (body: string, parents = "") => `contract C is Solver${parents} {\n${body}\n}`;
const sound = (code: string, members = "") =>
  solver(`${members}\nfunction run(address a, bytes calldata data) external { ${code} }`);
const open = (code: string, members = "") =>
  solver(`${members}\nfunction run(address a, bytes calldata data) external { ${code} } ${U}`);
const entry = (code: string, marks = "", modifiers = "") =>
  solver(`${ENTRY} override ${modifiers} { ${code} } ${marks}`);
const [CALLER, SIGNER, SETTLE] = [
  "require(msg.sender == _atlas);",
  "require(from == _owner);",
  "IAtlas(_atlas).reconcile(0);",
];
const proving = (root: string, who: string) =>
  `require(MerkleProof.verify(abi.decode(data, (bytes32[])), ${root}, keccak256(abi.encode(${who})))); pool.swap();`;
const PAIR = 'address(uint160(uint256(keccak256(abi.encodePacked(hex"ff", FACTORY, keccak256(data))))))';

describe("atlas:check on a solver", () => {
  cases({
    "unguarded-strategy finds": {
      "a call": open("pool.swap();"),
      "a write": open("count++;"),
      "a transfer in a package's library": `${openZeppelin("token/ERC20/utils/SafeERC20")} ${open("SafeERC20.safeTransfer(IERC20(a), msg.sender, 1);")}`,
      "an unused comparison": open("bool ok = msg.sender == _owner; pool.swap();"),
      "a helper whose answer is dropped": open(
        "mine(); pool.swap();",
        "function mine() private view returns (bool) { return msg.sender == _owner; }",
      ),
      "a check in one branch": open("if (data.length > 0) require(msg.sender == _owner); pool.swap();"),
      "a check in a loop that may not run": open(
        "for (uint256 i; i < data.length; i++) require(msg.sender == _owner); pool.swap();",
      ),
      "a check the wrong way round": open("if (msg.sender == _owner) revert(); pool.swap();"),
      "a check with a way past it": open("require(msg.sender == _owner || data.length == 0); pool.swap();"),
      "a write before an early return": open("count++; if (msg.sender != _owner) return; pool.swap();"),
      "a check against an argument": open("require(msg.sender == abi.decode(data, (address))); pool.swap();"),
      "a check of an argument": open("require(a == _owner); pool.swap();"),
      "tx.origin": open("require(tx.origin == _owner); pool.swap();"),
      "a callback that asks its caller": open("require(IPool(msg.sender).factory() == A); pool.swap();"),
      "a callback that asks a stranger's factory": open("require(msg.sender == IPool(a).getPair(A, A)); pool.swap();"),
      "a list of banned callers": open(
        "require(!banned[msg.sender]); pool.swap();",
        "mapping(address => bool) banned;",
      ),
      "a proof against a stranger's root": `${openZeppelin("utils/cryptography/MerkleProof")} ${open(proving("bytes32(data)", "msg.sender"))}`,
      "a proof of someone else": `${openZeppelin("utils/cryptography/MerkleProof")} ${open(proving("root", "a"), "bytes32 root;")}`,
      "a balance": open("require(pool.balanceOf(msg.sender) > 0); pool.swap();"),
      "a way into a guarded function": open(
        "this.inner();",
        "function inner() external { require(msg.sender == address(this)); pool.swap(); }",
      ),
      "a modifier that only has the name": solver(
        `modifier onlySelf() { _; }\nfunction run() external onlySelf { count++; } ${U}`,
      ),
      "a guard that a child overrides away": `abstract contract P is Solver { modifier only() virtual { require(msg.sender == _owner); _; }
        function run() public only { count++; } } ${U}\ncontract C is P { modifier only() override { _; } }`,
      "a fallback that forwards": solver(
        `fallback() external { assembly { pop(call(gas(), sload(0), 0, 0, 0, 0, 0)) return(0, 0) } } ${U}`,
      ),
      "a receive that pays out": solver(`receive() external payable { payable(msg.sender).transfer(1); } ${U}`),
      "a function that only pays a bid": solver(`function run() external payBids(msg.sender, A, 1) {} ${U}`),
      "an event, as a warning": solver("event V(); function run() external { emit V(); } //? unguarded-strategy"),
    },
    "unguarded-strategy accepts": {
      "require, either way round": sound("require(address(this) == msg.sender || msg.sender == _owner); pool.swap();"),
      "if and revert": sound("if (!(msg.sender == _owner) && msg.sender != address(this)) revert(); pool.swap();"),
      "an early return": sound("if (msg.sender != _owner) return; pool.swap();"),
      "work inside the branch": sound("if (msg.sender == _owner) pool.swap();"),
      "a check after the work": sound("pool.swap(); assert(msg.sender == _owner);"),
      "a flag that is set in a branch": sound(
        "bool ok; if (msg.sender == _owner) ok = true; require(ok == true); pool.swap();",
      ),
      "a helper that searches": sound(
        "require(listed(msg.sender)); pool.swap();",
        "address[] all; function listed(address who) private view returns (bool) { for (uint256 i; i < all.length; ++i) if (all[i] == who) return true; return false; }",
      ),
      "a list of roles": sound(
        "Info storage info = infos[msg.sender]; require(info.role >= Role.Keeper); pool.swap();",
        "enum Role { None, Keeper } struct Info { Role role; } mapping(address => Info) infos;",
      ),
      "a Merkle proof of the caller": `${openZeppelin("utils/cryptography/MerkleProof")} ${sound(proving("root", "msg.sender"), "bytes32 root;")}`,
      "a registry": sound("require(pool.isListed(msg.sender)); pool.swap();"),
      assembly: sound("assembly { if iszero(eq(caller(), address())) { revert(0, 0) } } pool.swap();"),
      "a callback that asks the factory": sound(
        "require(msg.sender == IPool(A).getPair(IPool(msg.sender).token0(), a)); pool.swap();",
      ),
      "a callback that computes its pool": sound(
        `require(msg.sender == ${PAIR}); pool.swap();`,
        "address constant FACTORY = A;",
      ),
      "a callback that checks in two steps": sound(
        "address p = abi.decode(data, (address)); require(msg.sender == p); require(known[p]); pool.swap();",
        "mapping(address => bool) known;",
      ),
      Ownable: `${openZeppelin("access/Ownable2Step")} ${solver("constructor() Ownable(A) {} function a() external onlyOwner { count++; } function b() external { require(owner() == _msgSender()); count++; }", ", Ownable2Step")}`,
      AccessControl: `${openZeppelin("access/AccessControl")} ${solver('function a() external onlyRole(keccak256("R")) { count++; } function b() external { if (!hasRole(0, msg.sender)) revert(); count++; }', ", AccessControl")}`,
      "views, receipts and empty functions":
        solver(`event V(); function a() external view returns (uint256) { return count; } fallback() external payable {}
        receive() external payable { emit V(); count += msg.value; } function onERC721Received() external returns (bytes4) { emit V(); }`),
    },
    "unguarded-solver-entry": {
      "with nothing": entry("", `${E} ${E} ${E}`),
      "with only payBids": entry("", `${E} ${E} ${E}`, "payBids(env, token, bid)"),
      "without the caller": entry(SIGNER + SETTLE, E),
      "without the signer": entry(CALLER + SETTLE, E),
      "without reconcile": entry(CALLER + SIGNER, E),
      "with the wrong caller": entry(`require(msg.sender == _owner); ${SIGNER} ${SETTLE}`, E),
      "with the signer in one branch": entry(`${CALLER} if (bid > 0) ${SIGNER} ${SETTLE}`, E),
      "with either check for both": entry(
        `if (msg.sender != _atlas && from != _owner) revert(); ${SETTLE}`,
        `${E} ${E}`,
      ),
      "with the owner passed for the signer": entry("pool.swap();", E, "safetyFirst(env, _owner)"),
      "with the arguments swapped": entry("pool.swap();", E, "safetyFirst(from, env)"),
      "with reconcile in one branch": entry(
        `${CALLER} ${SIGNER} pool.swap(); if (msg.value > 0) ${SETTLE}`,
        "//? unguarded-solver-entry",
      ),
      "with a return between its checks and reconcile": entry(
        `${CALLER} ${SIGNER} if (data.length == 0) return; ${SETTLE}`,
        "//? unguarded-solver-entry",
      ),
      "is sound with safetyFirst and an early return": entry(
        "pool.swap(); if (bid == 0) return; count++;",
        "",
        "safetyFirst(env, from)",
      ),
      "is sound with safetyFirst on a helper": solver(
        `${ENTRY} override { go(from); } function go(address who) private safetyFirst(A, who) { count++; }`,
      ),
      "is sound with no base": `contract C { address immutable hub = A; mapping(address => bool) signers;
        ${ENTRY} { if (hub != msg.sender || !signers[from]) return; (bool ok, ) = hub.call(abi.encodeWithSignature("reconcile(uint256)", 0)); } }`,
    },
  });
});
