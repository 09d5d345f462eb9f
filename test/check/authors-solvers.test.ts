import { cases, ENTRY, openZeppelin } from "./cases";

const solver = (body: string, parents = "") => `contract C is Solver${parents} {\n${body}\n}`;
const bare = (body: string) =>
  `contract C { address immutable atlas = A; address owner = msg.sender; IPool pool;\n${body}\n}`;
const SETTLE = "(uint256 gas, uint256 loan) = IAtlas(atlas).shortfall(); IAtlas(atlas).reconcile{value: loan}(gas);";
const GUARDS = "require(msg.sender == atlas); require(from == owner);";

describe("atlas:check on solvers as people write them", () => {
  cases(
    {
      strategies: {
        "Ownable2Step, Pausable and a reentrancy guard": `${openZeppelin("access/Ownable2Step")} ${openZeppelin("utils/Pausable")} ${openZeppelin("utils/ReentrancyGuard")}
        contract C is Solver, Pausable, ReentrancyGuard {
        function pause() external { require(msg.sender == _owner); _pause(); }
        function run() external nonReentrant whenNotPaused { pool.swap(); } //! unguarded-strategy
        }`,
        roles: `${openZeppelin("access/AccessControl")} ${solver(
          `bytes32 constant KEEPER = keccak256("KEEPER");
        function run() external onlyRole(KEEPER) { pool.swap(); }
        function other() external { if (!hasRole(KEEPER, _msgSender())) revert(); pool.swap(); }`,
          ", AccessControl",
        )}`,
        "a role that is read and ignored": `${openZeppelin("access/AccessControl")} ${solver(`function run() external { hasRole(0, msg.sender); pool.swap(); } //! unguarded-strategy`, ", AccessControl")}`,
        Multicall: `${openZeppelin("utils/Multicall")} ${solver(`function run() external { require(msg.sender == address(this)); pool.swap(); }`, ", Multicall")}`,
        "token receivers": `${openZeppelin("token/ERC721/utils/ERC721Holder")} ${openZeppelin("token/ERC1155/utils/ERC1155Holder")} ${solver("event Got(uint256); receive() external payable { emit Got(msg.value); }", ", ERC721Holder, ERC1155Holder")}`,
        "SafeERC20 to anyone": `${openZeppelin("token/ERC20/utils/SafeERC20")} ${solver(`using SafeERC20 for IERC20;
        function sweep(IERC20 token) external { token.safeTransfer(msg.sender, 1); } //! unguarded-strategy`)}`,
        "an inverted guard": solver(`modifier onlySelf() { if (msg.sender == address(this)) revert(); _; }
        function run() external onlySelf { pool.swap(); } //! unguarded-strategy`),
        "a guard with no revert": solver(`modifier onlySelf() { msg.sender == address(this); _; }
        function run() external onlySelf { pool.swap(); } //! unguarded-strategy`),
        "a guard that skips the body": solver(`modifier onlySelf() { if (msg.sender == address(this)) _; }
        function run() external onlySelf { pool.swap(); }`),
        "a guard against an argument": solver(
          `function run(address who) external { require(msg.sender == who); pool.swap(); } //! unguarded-strategy`,
        ),
        "a guard against decoded data":
          solver(`function uniswapV3SwapCallback(int256, int256, bytes calldata data) external { //! unguarded-strategy
        address expected = abi.decode(data, (address)); require(msg.sender == expected); pool.swap(); }`),
        "a callback from the pool in use": solver(`address transient active;
        function run(IPool p) external { require(msg.sender == address(this)); active = address(p); p.swap(); active = address(0); }
        function uniswapV3SwapCallback(int256, int256, bytes calldata) external { require(msg.sender == active); pool.swap(); }`),
        "a callback from a computed pool":
          solver(`function uniswapV3SwapCallback(int256, int256, bytes calldata data) external {
        (address a, address b) = abi.decode(data, (address, address));
        address expected = address(uint160(uint256(keccak256(abi.encodePacked(hex"ff", A, keccak256(abi.encode(a, b)), bytes32(uint256(7)))))));
        require(msg.sender == expected); pool.swap(); }`),
        "a callback that asks its caller":
          solver(`function uniswapV2Call(address sender, uint256, uint256, bytes calldata) external { //! unguarded-strategy
        require(sender == address(this) && IPool(msg.sender).factory() == A); pool.swap(); }`),
        "no contracts allowed": solver(
          `function run() external { require(msg.sender == tx.origin); pool.swap(); } //! unguarded-strategy`,
        ),
        "a deny list": solver(`mapping(address => bool) banned;
        function run() external { require(!banned[msg.sender]); pool.swap(); } //! unguarded-strategy`),
        "either the owner or a small amount": solver(
          `function run(uint256 n) external { require(msg.sender == _owner || n < 5); pool.swap(); } //! unguarded-strategy`,
        ),
        "an assembly guard":
          solver(`function run() external { assembly { if xor(caller(), address()) { revert(0, 0) } } pool.swap(); }
        function other() external { assembly { switch eq(caller(), address()) case 0 { revert(0, 0) } } pool.swap(); }`),
        "an assembly fallback": solver(
          `fallback() external payable { assembly { pop(call(gas(), shr(96, calldataload(0)), 0, 0, 0, 0, 0)) } } //! unguarded-strategy`,
        ),
        "an override that drops the guard": `abstract contract P is Solver { function run() external virtual { require(msg.sender == _owner); pool.swap(); } }
        contract C is P { function run() external override { pool.swap(); } } //! unguarded-strategy`,
        "a modifier that is overridden with nothing": `abstract contract P is Solver { modifier auth() virtual { require(msg.sender == _owner); _; }
        function run() external auth { pool.swap(); } } //! unguarded-strategy
        contract C is P { modifier auth() override { _; } }`,
        "an open door to a guarded function":
          solver(`function run() external { require(msg.sender == address(this)); pool.swap(); }
        function poke() external { this.run(); } //! unguarded-strategy`),
        "a flag that only the entry raises": solver(`bool inside;
        ${ENTRY} override safetyFirst(env, from) payBids(env, token, bid) { inside = true; pool.swap(); inside = false; }
        function callback() external { require(inside); pool.swap(); } //! unguarded-strategy`),
        "an EnumerableSet of keepers": `${openZeppelin("utils/structs/EnumerableSet")} ${solver(`using EnumerableSet for EnumerableSet.AddressSet; EnumerableSet.AddressSet keepers;
        function run() external { require(keepers.contains(msg.sender)); pool.swap(); }`)}`,
        "a loop over the keepers": solver(`address[] keepers;
        function isKeeper() private view returns (bool) { for (uint256 i; i < keepers.length; i++) if (keepers[i] == msg.sender) return true; return false; }
        function run() external { require(isKeeper()); pool.swap(); }`),
        "a loop with a found flag": solver(`address[] keepers;
        function run() external { bool found; for (uint256 i; i < keepers.length; i++) { if (keepers[i] == msg.sender) { found = true; break; } } require(found); pool.swap(); }`),
        "a struct of rights, and wards":
          solver(`struct Rights { bool trade; uint8 level; } mapping(address => Rights) rights; mapping(address => uint256) wards;
        function a() external { Rights storage r = rights[msg.sender]; require(r.trade); pool.swap(); }
        function b() external { require(rights[msg.sender].level >= 2); pool.swap(); }
        function c() external { require(wards[msg.sender] == 1); pool.swap(); }
        function d() external { require(wards[msg.sender] & 4 != 0); pool.swap(); }`),
        "a rate limit by caller": solver(`mapping(address => uint256) last;
        function run() external { require(block.timestamp > last[msg.sender] + 60); pool.swap(); } //! unguarded-strategy`),
        "a balance of the caller": solver(
          `function run() external { require(pool.balanceOf(msg.sender) > 0); pool.swap(); } //! unguarded-strategy`,
        ),
        "ether to anyone":
          solver(`function drain() external { selfdestruct(payable(msg.sender)); } //! unguarded-strategy
        function make() external { new SolverBase(A, A, A); } //! unguarded-strategy
        function give() external { payable(msg.sender).transfer(1); } //! unguarded-strategy`),
        "a quote that is not marked view": solver(
          `function quote() external returns (uint256) { return pool.balanceOf(address(this)); }`,
        ),
        "an access manager": `${openZeppelin("access/manager/AccessManaged")} ${solver("function run() external restricted { pool.swap(); }", ", AccessManaged(A)")}`,
        "default admin rules": `${openZeppelin("access/extensions/AccessControlDefaultAdminRules")} ${solver("function run() external onlyRole(0) { pool.swap(); }", ", AccessControlDefaultAdminRules(1, A)")}`,
        "enumerable roles": `${openZeppelin("access/extensions/AccessControlEnumerable")} ${solver("function run() external onlyRole(0) { pool.swap(); }", ", AccessControlEnumerable")}`,
        "a trusted forwarder": `${openZeppelin("metatx/ERC2771Context")} ${solver("function run() external { require(_msgSender() == _owner); pool.swap(); }", ", ERC2771Context(A)")}`,
        "an upgrade that anyone may authorize": `${openZeppelin("proxy/utils/UUPSUpgradeable")}
        contract C is Solver, UUPSUpgradeable { function _authorizeUpgrade(address) internal override {} } //! unguarded-strategy`,
        "an upgrade that the owner authorizes": `${openZeppelin("proxy/utils/UUPSUpgradeable")}
        contract C is Solver, UUPSUpgradeable { function _authorizeUpgrade(address) internal view override { require(msg.sender == _owner); } }`,
        "an open function from a package": `import "vendor/Kit.sol"; contract C is Solver, Kit {} //? unguarded-strategy`,
        "a check of the list that the call then extends": solver(`mapping(address => bool) keepers;
        function add(address who) external { require(keepers[msg.sender]); keepers[who] = true; }`),
        "a write to one member before the check of another":
          solver(`struct Keeper { bool on; uint256 last; } mapping(address => Keeper) keepers;
        function run() external { keepers[msg.sender].last = block.timestamp; require(keepers[msg.sender].on); pool.swap(); }`),
        "a forwarder that anyone can play":
          solver(`function sender() private view returns (address) { return msg.data.length > 20 ? address(bytes20(msg.data[4:])) : msg.sender; }
        function run() external { require(sender() == _owner); pool.swap(); } //! unguarded-strategy`),
        "a guard that only logs": solver(`event Denied();
        function run() external { if (msg.sender != _owner) emit Denied(); pool.swap(); } //! unguarded-strategy`),
        "the owner of a stranger's contract": `${openZeppelin("access/Ownable")} ${solver("function run(Ownable o) external { require(msg.sender == o.owner()); pool.swap(); } //! unguarded-strategy")}`,
        "a quota by caller": solver(`mapping(address => uint256) used;
        function run() external { require(used[msg.sender]++ < 3); pool.swap(); } //! unguarded-strategy`),
        "a quota that is raised first": solver(`mapping(address => uint256) used;
        function run() external { used[msg.sender] += 1; require(used[msg.sender] <= 3); pool.swap(); } //! unguarded-strategy`),
        "a list that the caller joins first": solver(`mapping(address => bool) seen;
        function run() external { seen[msg.sender] = true; require(seen[msg.sender]); pool.swap(); } //! unguarded-strategy`),
        "a pool kept in a struct from the arguments": solver(`struct Job { address pool; } Job job;
        function run(address p) external { job.pool = p; require(msg.sender == job.pool); pool.swap(); } //! unguarded-strategy`),
        "a public helper": solver(`function run() external { require(msg.sender == address(this)); step(); }
        function step() public { pool.swap(); } //! unguarded-strategy`),
        "a guard in a do-while, and in a ternary":
          solver(`function a() external { do { require(msg.sender == _owner); } while (count > 0); pool.swap(); }
        function b() external { address want = count > 0 ? _owner : address(this); require(want == msg.sender, InvalidCaller()); pool.swap(); }`),
        "a transient write in assembly": solver(
          `function arm(address p) external { assembly { tstore(0, p) } } //! unguarded-strategy`,
        ),
      },
      entries: {
        "a reconcile with the environment": bare(
          `${ENTRY} { ${GUARDS} pool.swap(); IAtlas(env).reconcile(1); } //! unguarded-solver-entry`,
        ),
        "a shortfall that is read and not settled": bare(
          `${ENTRY} { ${GUARDS} pool.swap(); IAtlas(atlas).shortfall(); IAtlas(atlas).contribute(); } //! unguarded-solver-entry`,
        ),
        "a public entry that a child wraps": `abstract contract P { address immutable atlas = A; address owner = msg.sender;
        ${ENTRY.replace("external", "public virtual")} { ${GUARDS} ${SETTLE} } }
        contract C is P { ${ENTRY.replace("external", "public override")} { super.atlasSolverCall(from, env, token, bid, data, data); } }`,
        "a child that passes the owner up": `abstract contract P { address immutable atlas = A; address owner = msg.sender;
        ${ENTRY.replace("external", "public virtual")} { ${GUARDS} ${SETTLE} } }
        contract C is P { ${ENTRY.replace("external", "public override")} { super.atlasSolverCall(owner, env, token, bid, data, data); } } //! unguarded-solver-entry`,
        "an overload of the entry": solver(
          `function atlasSolverCall(address, bytes calldata) external { pool.swap(); } //! unguarded-strategy`,
        ),
        "an overload that comes before the entry":
          bare(`function atlasSolverCall(bytes calldata) external { require(msg.sender == owner); pool.swap(); }
        ${ENTRY} { ${GUARDS} pool.swap(); ${SETTLE} }
        function atlasSolverCall() external { require(msg.sender == owner); pool.swap(); }`),
        "written from nothing": bare(`${ENTRY} { ${GUARDS} pool.swap(); ${SETTLE} }`),
        "guards joined by the wrong operator": bare(
          `${ENTRY} { if (msg.sender != atlas && from != owner) revert(); pool.swap(); ${SETTLE} } //! unguarded-solver-entry //! unguarded-solver-entry`,
        ),
        "the environment in place of the signer": bare(
          `${ENTRY} { require(msg.sender == atlas && env == owner); pool.swap(); ${SETTLE} } //! unguarded-solver-entry`,
        ),
        "the origin in place of the signer": bare(
          `${ENTRY} { require(msg.sender == atlas && tx.origin == owner); pool.swap(); ${SETTLE} } //! unguarded-solver-entry`,
        ),
        "the owner given to safetyFirst": solver(
          `${ENTRY} override safetyFirst(env, _owner) payBids(env, token, bid) { pool.swap(); } //! unguarded-solver-entry`,
        ),
        "safetyFirst's arguments swapped": solver(
          `${ENTRY} override safetyFirst(from, env) payBids(env, token, bid) { pool.swap(); } //! unguarded-solver-entry`,
        ),
        "a reconcile by signature": bare(
          `${ENTRY} { ${GUARDS} (bool ok,) = atlas.call(abi.encodeWithSignature("reconcile(uint256)", type(uint256).max)); require(ok); }`,
        ),
        "a reconcile in assembly": bare(
          `${ENTRY} { ${GUARDS} address to = atlas; bytes4 s = IAtlas.reconcile.selector; assembly { mstore(0, s) mstore(4, not(0)) if iszero(call(gas(), to, 0, 0, 36, 0, 0)) { revert(0, 0) } } }`,
        ),
        "a reconcile that nothing calls": bare(`function settle() private { ${SETTLE} }
        ${ENTRY} { ${GUARDS} pool.swap(); } //! unguarded-solver-entry`),
        "a local function named reconcile": bare(`function reconcile(uint256) private {}
        ${ENTRY} { ${GUARDS} pool.swap(); reconcile(1); } //! unguarded-solver-entry`),
        "an assembly return that skips the modifier's end": solver(
          `${ENTRY} override safetyFirst(env, from) { pool.swap(); assembly { return(0, 0) } } //! unguarded-solver-entry`,
        ),
        "a reconcile through the caller": bare(`mapping(address => bool) signers;
        ${ENTRY} { if (!(msg.sender == atlas && signers[from])) revert(); pool.swap(); IAtlas(msg.sender).reconcile(type(uint256).max); }`),
        "Ownable's owner as the signer": `${openZeppelin("access/Ownable2Step")} contract C is Ownable2Step { address immutable atlas = A; constructor() Ownable(msg.sender) {}
        ${ENTRY} { require(_msgSender() == atlas && from == owner()); ${SETTLE} } }`,
      },
    },
    { "vendor/Kit.sol": "contract Kit { function drain() external { payable(msg.sender).transfer(1); } }" },
  );
});
