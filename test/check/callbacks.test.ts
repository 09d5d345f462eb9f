import { cases, ENTRY, openZeppelin, TOKENS } from "./cases";

const [LOAN, PAID] = ["//! unchecked-initiator", "//! paid-to-atlas"];
const LENDER = `interface ILender { function lend(address to, uint256 n, bytes calldata) external; function lendMe(uint256 n, bytes calldata) external; }`;
const solver = (body: string) => `${TOKENS} ${LENDER} contract C is Solver { using SafeERC20 for IERC20;
  IERC20 constant T = IERC20(A); ILender immutable lender = ILender(msg.sender);
  modifier self() { require(msg.sender == address(this)); _; }\n${body}\n}`;
const WORK = "pool.swap(); T.safeTransfer(msg.sender, 1);";
const callback = (header: string, check = "", mark = "", members = "") =>
  solver(
    `${members}\nfunction ${header} external { require(msg.sender == address(lender)); ${check} ${WORK} } ${mark}`,
  );
const AAVE = "executeOperation(address asset, uint256, uint256, address who, bytes calldata data)";
const BALANCER = "receiveFlashLoan(IERC20[] memory, uint256[] memory, uint256[] memory, bytes memory data)";
const asking = (before = "", after = "", call = "lend(address(this), 1, data)") =>
  `function run(bytes calldata data) external self { ${before} lender.${call}; ${after} }`;
const entry = (code: string, modifiers = "") =>
  solver(`${ENTRY} override safetyFirst(env, from) ${modifiers} { ${code} }`);
const NAMING = [
  AAVE,
  "executeOperation(address[] calldata, uint256[] calldata, uint256[] calldata, address who, bytes calldata)",
  "onFlashLoan(address who, address, uint256, uint256, bytes calldata)",
  "uniswapV2Call(address who, uint256, uint256, bytes calldata)",
  "DVMFlashLoanCall(address who, uint256, uint256, bytes calldata)",
  "hook(address who, uint256, uint256, bytes calldata)",
  "loanArrived(uint256, address who, bytes calldata)",
];

describe("atlas:check on a solver's callbacks and payments", () => {
  cases({
    "unchecked-initiator finds": {
      ...Object.fromEntries(NAMING.map((header) => [header, callback(header, "", LOAN)])),
      "a check of another parameter": callback(AAVE, "require(asset == A);", LOAN),
      "a check of the data": callback(AAVE, "require(abi.decode(data, (address)) == address(this));", LOAN),
      "a check on one path": callback(AAVE, "if (data.length > 0) require(who == address(this));", LOAN),
      "a lender that names nobody": callback(BALANCER, "", LOAN, asking()),
      "an unknown lender that is told whom to call": callback("funded(uint256, bytes calldata)", "", LOAN, asking()),
      "a flag that is never tested": callback(
        BALANCER,
        "",
        LOAN,
        `bool busy; ${asking("busy = true;", "busy = false;")}`,
      ),
      "a switch that is no marker": callback(
        BALANCER,
        "require(on);",
        LOAN,
        `bool on; function set(bool to) external self { on = to; } ${asking()}`,
      ),
      "a reentrancy guard": callback(
        BALANCER,
        "require(lock == 1); lock = 2; pool.swap(); lock = 1;",
        LOAN,
        `uint256 lock = 1; ${asking("lock = 2;", "lock = 1;")}`,
      ),
      "a stored lender alone, as a warning":
        solver(`address due; function run(address l) external self { due = l; IPool(l).swap(); due = address(0); }
        function ${AAVE} external { require(msg.sender == due); ${WORK} } //? unchecked-initiator`),
      "a pair that a factory names":
        solver(`function pancakeCall(address, uint256, uint256, bytes calldata) external { ${LOAN}
        require(msg.sender == IPool(A).getPair(IPool(msg.sender).token0(), A)); ${WORK} }`),
    },
    "unchecked-initiator accepts": {
      ...Object.fromEntries(NAMING.map((header) => [header, callback(header, "if (who != address(this)) revert();")])),
      "a flag": callback(
        BALANCER,
        "require(busy);",
        "",
        `bool transient busy; ${asking("busy = true;", "busy = false;")}`,
      ),
      "a hash": callback(
        BALANCER,
        "require(keccak256(data) == due); delete due;",
        "",
        `bytes32 due; ${asking("due = keccak256(data);")}`,
      ),
      "a slot": callback(
        BALANCER,
        "assembly { if iszero(tload(3)) { revert(0, 0) } }",
        "",
        asking("assembly { tstore(3, 1) }", "assembly { tstore(3, 0) }"),
      ),
      "Uniswap V3, which calls only its caller": callback(
        "uniswapV3FlashCallback(uint256, uint256, bytes calldata)",
        "",
        "",
        asking(),
      ),
      "Morpho, likewise": callback("onMorphoFlashLoan(uint256, bytes calldata)", "", "", asking()),
      "an unknown lender that is not told whom to call": callback(
        "funded(address, uint256, bytes calldata)",
        "",
        "",
        asking("", "", "lendMe(1, data)"),
      ),
      "a keeper's function": solver(
        "address keeper; function act(address to, bytes calldata data) external { require(msg.sender == keeper); to.call(data); }",
      ),
    },
    "paid-to-atlas": {
      "through payBids": entry(`${PAID}\n`, "payBids(msg.sender, token, bid)"),
      "in ether and in a token": entry(`if (token == address(0)) payable(msg.sender).transfer(bid); ${PAID}
        else IERC20(token).safeTransfer(_atlas, bid); ${PAID}\n`),
      "in a function that only Atlas may call": solver(
        `function pay() external { require(msg.sender == _atlas); T.transfer(msg.sender, 1); } ${PAID}`,
      ),
      "in a strategy": solver(
        `function run(uint256 bid) external self { Address.sendValue(payable(_atlas), bid); } ${PAID}`,
      ),
      "not the environment, or a reconcile": entry(
        "Address.sendValue(payable(env), bid); IAtlas(msg.sender).reconcile{value: msg.value}(0);",
      ),
    },
    "a withdrawal with a signature": {
      "through SignatureChecker": `${openZeppelin("utils/cryptography/SignatureChecker")} ${solver(`function out(address to, bytes calldata s) external {
        require(SignatureChecker.isValidSignatureNow(_owner, keccak256(abi.encode(to, count++)), s)); T.safeTransfer(to, 1); }`)}`,
      "through that of OpenZeppelin 5.0": `import "node_modules/openzeppelin-5.0/utils/cryptography/SignatureChecker.sol";
        contract C is Solver { function out(bytes calldata s) external { require(SignatureChecker.isValidSignatureNow(_owner, 0, s)); pool.swap(); } }`,
      "through ERC-1271": `${openZeppelin("interfaces/IERC1271")} ${solver(`function out(address to, bytes calldata s) external {
        if (IERC1271(_owner).isValidSignature(0, s) != 0x1626ba7e) revert(); T.safeTransfer(to, 1); }`)}`,
      "whose answer is dropped": `${openZeppelin("utils/cryptography/SignatureChecker")} ${solver(`function out(address to, bytes calldata s) external { //! unguarded-strategy
        SignatureChecker.isValidSignatureNow(_owner, 0, s); T.safeTransfer(to, 1); }`)}`,
    },
  });
});
