import { cases, ENTRY, openZeppelin, TOKENS } from "./cases";

const VAULT = `interface IVault { function flashLoan(address, IERC20[] memory, uint256[] memory, bytes memory) external;
  function borrow(Request calldata) external; } struct Request { address receiver; uint256 amount; }`;
const bot = (body: string, parents = "", before = "") =>
  `${TOKENS} ${VAULT} ${before}\ncontract C is Solver${parents} { using SafeERC20 for IERC20; IVault constant VAULT = IVault(A);\n${body}\n}`;
const RECEIVE =
  "function receiveFlashLoan(IERC20[] memory t, uint256[] memory n, uint256[] memory, bytes memory data) external";
const START = "function start(IERC20[] memory t, uint256[] memory n, bytes memory data) external";

describe("atlas:check on whole solvers, written by a model in other developers' styles", () => {
  cases({
    sound: {
      "Balancer with a state machine": bot(`enum Stage { Idle, Borrowing, Repaying } Stage stage;
        ${START} { require(msg.sender == address(this)); stage = Stage.Borrowing; VAULT.flashLoan(address(this), t, n, data); stage = Stage.Idle; }
        ${RECEIVE} { require(msg.sender == address(VAULT) && stage == Stage.Borrowing); stage = Stage.Repaying; pool.swap(); t[0].safeTransfer(address(VAULT), n[0]); }`),
      "Balancer with a transient slot from a package": bot(
        `using TransientSlot for *; bytes32 constant SLOT = keccak256(abi.encode(uint256(keccak256("loan")) - 1));
        ${START} { require(msg.sender == address(this)); SLOT.asBytes32().tstore(keccak256(data)); VAULT.flashLoan(address(this), t, n, data); }
        ${RECEIVE} { require(msg.sender == address(VAULT)); require(SLOT.asBytes32().tload() == keccak256(data)); SLOT.asBytes32().tstore(0); t[0].safeTransfer(msg.sender, n[0]); }`,
        "",
        openZeppelin("utils/TransientSlot"),
      ),
      "Balancer inside a reentrancy guard": bot(
        `${START} nonReentrant { require(msg.sender == address(this)); VAULT.flashLoan(address(this), t, n, data); }
        ${RECEIVE} { require(msg.sender == address(VAULT) && _reentrancyGuardEntered()); t[0].safeTransfer(msg.sender, n[0]); }`,
        ", ReentrancyGuard",
        openZeppelin("utils/ReentrancyGuard"),
      ),
      "a treasury that collects": bot(`address treasury;
        function collect(address token, bytes calldata memo) external { require(msg.sender == treasury); emit Memo(memo); IERC20(token).safeTransfer(msg.sender, 1); } event Memo(bytes);`),
    },
    faulty: {
      "Aave through an inherited receiver": bot(
        `function _run(bytes calldata) internal override { pool.swap(); }`,
        ", Receiver",
        `abstract contract Receiver { address immutable POOL = A;
        modifier onlyPool() { if (msg.sender != POOL) revert(); _; } function _run(bytes calldata) internal virtual;
        function executeOperation(address asset, uint256 n, uint256 fee, address, bytes calldata p) external onlyPool returns (bool) { //! unchecked-initiator
          _run(p); IERC20(asset).approve(POOL, n + fee); return true; } }`,
      ),
      "a lender that takes a request":
        bot(`function start(uint256 n) external { require(msg.sender == address(this)); VAULT.borrow(Request(address(this), n)); }
        function onBorrow(address, uint256 n) external { require(msg.sender == address(VAULT)); pool.swap(); IERC20(A).transfer(msg.sender, n); } //! unchecked-initiator`),
      "an origin in place of the initiator":
        bot(`function onFlashLoan(address, address t, uint256 n, uint256, bytes calldata) external returns (bytes32) { //! unchecked-initiator
          require(msg.sender == A && tx.origin != address(0)); IERC20(t).approve(msg.sender, n); }`),
      "a bid in a modifier of its own": bot(`modifier pays(address token, uint256 n) { _;
          (bool ok, ) = token.call(abi.encodeWithSelector(0xa9059cbb, msg.sender, n)); require(ok); } //! paid-to-atlas
        ${ENTRY} override safetyFirst(env, from) pays(token, bid) { pool.swap(); }`),
    },
  });
});
