import { ALLOCATE, cases, moduleWith, openZeppelin, POST_SOLVER, PRE_OPS, PRE_SOLVER, TOKENS } from "./cases";

const POST = POST_SOLVER.replace("bytes calldata", "bytes calldata data");
const PRE = PRE_SOLVER.replace("bytes calldata", "bytes calldata data");
const ALLOCATE_ALL =
  "function _allocateValueCall(bool solved, address token, uint256 bid, bytes calldata data) internal override";
const app = (flags: string, body: string, parents = "", before = "") =>
  `${TOKENS} ${before}\n${moduleWith(flags, `using SafeERC20 for IERC20;\n${body}`, "", parents)}`;
const FROM_HOOK = `modifier fromHook() {
    (address active, , uint8 phase) = IAtlas(ATLAS).lock();
    require(active == msg.sender, "env"); require(phase != uint8(2), "phase");
    require(IExecutionEnvironment(payable(active)).getControl() == address(this), "control"); _; }`;

describe("atlas:check on whole modules, written by a model in other developers' styles", () => {
  cases({
    sound: {
      "a staking pool that shares bids": app(
        "",
        `${FROM_HOOK} IERC20 immutable stakeToken = IERC20(A);
        struct Staker { uint128 amount; uint256 debt; } mapping(address => Staker) stakers; uint256 totalStaked; uint256 acc;
        function notify() external payable fromHook { if (totalStaked > 0) acc += msg.value * 1e18 / totalStaked; }
        function stake(uint128 amount) external { Staker storage s = stakers[msg.sender]; _harvest(s);
          stakeToken.safeTransferFrom(msg.sender, address(this), amount); s.amount += amount; totalStaked += amount; s.debt = s.amount * acc / 1e18; }
        function unstake(uint128 amount) external { Staker storage s = stakers[msg.sender]; _harvest(s);
          s.amount -= amount; totalStaked -= amount; s.debt = s.amount * acc / 1e18; stakeToken.safeTransfer(msg.sender, amount); }
        function harvest() external { Staker storage s = stakers[msg.sender]; _harvest(s); s.debt = s.amount * acc / 1e18; }
        function _harvest(Staker storage s) private { uint256 pending = s.amount * acc / 1e18 - s.debt; if (pending != 0) Address.sendValue(payable(msg.sender), pending); }
        ${ALLOCATE} { C(CONTROL).notify{value: bid}(); }`,
      ),
      "a splitter with shares": app(
        "",
        `mapping(address => uint256) shares; mapping(address => uint256) released; uint256 totalShares; uint256 totalReleased;
        receive() external payable {}
        function addPayee(address who, uint256 n) external { require(msg.sender == governance); shares[who] = n; totalShares += n; }
        function releasable(address who) public view returns (uint256) { return (address(this).balance + totalReleased) * shares[who] / totalShares - released[who]; }
        function release(address payable who) external { uint256 due = releasable(who); require(due != 0);
          totalReleased += due; unchecked { released[who] += due; } Address.sendValue(who, due); }`,
      ),
      "a withdrawal that waits": app(
        "",
        `mapping(address => uint256) bonded; struct Exit { uint256 amount; uint256 readyAt; } mapping(address => Exit) exits;
        function bond() external payable { bonded[msg.sender] += msg.value; }
        function requestExit(uint256 amount) external { bonded[msg.sender] -= amount; exits[msg.sender] = Exit(exits[msg.sender].amount + amount, block.timestamp + 1 days); }
        function exit() external { Exit memory e = exits[msg.sender]; require(block.timestamp >= e.readyAt); delete exits[msg.sender];
          (bool ok, ) = payable(msg.sender).call{value: e.amount}(""); require(ok); }`,
      ),
      "referral codes": app(
        "",
        `mapping(bytes32 => address) public codeOwner; mapping(address => bytes32) public codeOf;
        function register(bytes32 code) external { require(codeOwner[code] == address(0), "taken"); codeOwner[code] = msg.sender; }
        function useCode(bytes32 code) external { require(codeOwner[code] != address(0)); codeOf[msg.sender] = code; }
        ${ALLOCATE} { address ref = C(CONTROL).codeOwner(C(CONTROL).codeOf(_user())); if (ref != address(0)) Address.sendValue(payable(ref), bid / 10); }`,
      ),
      "a claim that puts back what fails": app(
        "",
        `mapping(address => uint256) pending;
        function fund(address a) external payable { pending[a] += msg.value; }
        function withdraw() external returns (bool) { uint256 amount = pending[msg.sender];
          if (amount > 0) { pending[msg.sender] = 0; if (!payable(msg.sender).send(amount)) { pending[msg.sender] = amount; return false; } } return true; }`,
      ),
      "claims by epoch, with a fee": app(
        "",
        `${FROM_HOOK} mapping(uint256 => mapping(address => uint256)) rebates; address treasury;
        function record(uint256 epoch, address user) external payable fromHook { rebates[epoch][user] += msg.value; }
        function claim(uint256[] calldata epochs) external { uint256 total;
          for (uint256 i = 0; i < epochs.length; i++) { total += rebates[epochs[i]][_msgSender()]; rebates[epochs[i]][_msgSender()] = 0; }
          uint256 cut = total / 100; payable(treasury).transfer(cut); payable(_msgSender()).transfer(total - cut); }`,
        ", Context",
        openZeppelin("utils/Context"),
      ),
      "a vault of shares": app(
        "",
        `IERC20 constant asset = IERC20(A); mapping(address => uint256) sharesOf; uint256 supply;
        function deposit(uint256 assets, address to) external { uint256 minted = supply == 0 ? assets : Math.mulDiv(assets, supply, asset.balanceOf(address(this)));
          asset.safeTransferFrom(msg.sender, address(this), assets); sharesOf[to] += minted; supply += minted; }
        function redeem(uint256 amount) external { if (amount == type(uint256).max) amount = sharesOf[msg.sender];
          uint256 out = Math.mulDiv(amount, asset.balanceOf(address(this)), supply); sharesOf[msg.sender] -= amount; supply -= amount; asset.safeTransfer(msg.sender, out); }`,
        "",
        openZeppelin("utils/math/Math"),
      ),
      "a two-step admin and cancelled nonces": app(
        "",
        `address admin; address nominee; mapping(address => mapping(uint256 => uint256)) bitmap;
        function nominate(address a) external { if (msg.sender != admin) revert(); nominee = a; }
        function accept() external { if (msg.sender != nominee) revert(); admin = nominee; nominee = address(0); }
        function cancel(uint256 nonce) external { bitmap[msg.sender][nonce >> 8] |= 1 << (nonce & 255); }`,
      ),
      "a snapshot that the module keeps": app(
        "requirePreSolver requirePostSolver requirePreOps trackPreOpsReturnData",
        `${FROM_HOOK} mapping(address => uint256) public opening;
        function note(address user, uint256 held) external fromHook { opening[user] = held; }
        ${PRE_OPS} { return op.data[4:]; }
        ${PRE} { (address want, ) = abi.decode(data, (address, uint256)); C(CONTROL).note(_user(), IERC20(want).balanceOf(_user())); }
        ${POST} { (address want, uint256 min) = abi.decode(data, (address, uint256));
          uint256 gained = IERC20(want).balanceOf(_user()) - C(CONTROL).opening(_user()); require(gained >= min, "short"); }`,
      ),
      "an order that the user's call fills in": app(
        "delegateUser requirePreOps trackUserReturnData requirePostSolver",
        `struct Order { address buy; uint256 min; uint256 start; }
        ${PRE_OPS} { require(op.dapp == CONTROL); }
        function place(Order memory o) external returns (Order memory) { require(address(this) != CONTROL, "delegate only"); o.start = IERC20(o.buy).balanceOf(_user()); return o; }
        ${POST} { Order memory o = abi.decode(data, (Order)); if (IERC20(o.buy).balanceOf(_user()) < o.start + o.min) revert(); }`,
      ),
      "a deposit with a permit, and a claim in ether": app(
        "",
        `mapping(address => uint256) credit; IWETH9 constant W = IWETH9(A);
        function top(uint256 n, uint8 v, bytes32 r, bytes32 s) external { try IERC20Permit(A).permit(msg.sender, address(this), n, block.timestamp, v, r, s) {} catch {}
          require(IERC20(A).transferFrom(msg.sender, address(this), n)); credit[msg.sender] += n; }
        function out(uint256 n) external { n = n > credit[msg.sender] ? credit[msg.sender] : n; credit[msg.sender] -= n; W.withdraw(n); payable(msg.sender).transfer(n); }`,
      ),
      "a splitter that anyone may trigger": app(
        "",
        `address[] payees; uint256[] weights; receive() external payable {}
        function distribute() external { uint256 all = address(this).balance; for (uint256 i; i < payees.length; i++) Address.sendValue(payable(payees[i]), all * weights[i] / 100); }`,
      ),
      "fees for the treasury beside users' claims": app(
        "",
        `mapping(address => mapping(address => uint256)) due; mapping(address => uint256) fees; address treasury;
        function claim(address t) external { uint256 n = due[msg.sender][t]; due[msg.sender][t] = 0; IERC20(t).safeTransfer(msg.sender, n); }
        function flush(address t) external { uint256 n = fees[t]; delete fees[t]; IERC20(t).safeTransfer(treasury, n); }`,
      ),
      "a claim to a chosen payout address": app(
        "",
        `mapping(address => uint256) due; mapping(address => address) payout;
        function setPayout(address to) external { payout[msg.sender] = to; }
        function claimFor(address who) external { address to = payout[who] == address(0) ? who : payout[who]; uint256 n = due[who]; due[who] = 0; Address.sendValue(payable(to), n); }`,
      ),
      "a claim in an EnumerableMap": app(
        "",
        `using EnumerableMap for EnumerableMap.AddressToUintMap; EnumerableMap.AddressToUintMap due;
        function claim() external { uint256 n = due.get(msg.sender); due.remove(msg.sender); Address.sendValue(payable(msg.sender), n); }`,
        "",
        openZeppelin("utils/structs/EnumerableMap"),
      ),
      "a gas tank with casts": app(
        "",
        `struct Tank { uint128 balance; uint64 updated; } mapping(address => Tank) tanks; uint256 total;
        function fill(address who) external payable { Tank storage t = tanks[who]; t.balance += SafeCast.toUint128(msg.value); t.updated = uint64(block.timestamp); total += msg.value; }
        function drain(uint256 n) external { Tank memory t = tanks[msg.sender]; t.balance -= uint128(n); tanks[msg.sender] = t; total -= n; Address.sendValue(payable(msg.sender), n); }`,
        "",
        openZeppelin("utils/math/SafeCast"),
      ),
      "a user's choice of charity": app(
        "",
        `mapping(address => uint16) public giveBps;
        function give(uint16 bps) external { require(bps <= 1e4); giveBps[msg.sender] = bps; }
        ${ALLOCATE} { uint256 gift = bid * C(CONTROL).giveBps(_user()) / 1e4; Address.sendValue(payable(A), gift); Address.sendValue(payable(_user()), bid - gift); }`,
      ),
      "a user's own floor, which a hook demands": app(
        "requirePreSolver",
        `mapping(address => uint256) public floorOf; mapping(address => mapping(address => bool)) public blocked;
        function setFloor(uint256 n) external { floorOf[msg.sender] = n; } function setBlocked(address s, bool on) external { blocked[msg.sender][s] = on; }
        ${PRE} { require(op.bidAmount >= C(CONTROL).floorOf(_user()) && !C(CONTROL).blocked(_user(), op.from)); }`,
      ),
      "a claim in namespaced storage": app(
        "",
        `struct Layout { mapping(address => uint256) due; uint256 total; } bytes32 constant AT = keccak256("app.layout");
        function $() private pure returns (Layout storage l) { bytes32 at = AT; assembly { l.slot := at } }
        function claim() external { uint256 n = $().due[msg.sender]; $().due[msg.sender] = 0; $().total -= n; payable(msg.sender).transfer(n); }`,
      ),
    },
    faulty: {
      "a claim that clears a copy": app(
        "",
        `struct Account { uint256 due; } mapping(address => Account) accounts;
        function claim() external { Account memory a = accounts[msg.sender]; uint256 n = a.due; a.due = 0; payable(msg.sender).transfer(n); } //! open-function`,
      ),
      "a listed claim that is never lowered": app(
        "",
        `mapping(address => uint256) prize; function award(address a, uint256 n) external { require(msg.sender == governance); prize[a] = n; }
        function claim() external { uint256 n = prize[msg.sender]; require(n > 0); payable(msg.sender).transfer(n); } //! open-function`,
      ),
      "a credit of msg.value in a loop": app(
        "",
        `mapping(address => uint256) due;
        function fund(address[] calldata who, uint256[] calldata n) external payable { for (uint256 i; i < who.length; ++i) due[who[i]] += n[i]; } //! open-function`,
      ),
      "a fee that a deposit sets": app(
        "",
        `mapping(address => uint256) due; uint256 fee;
        function fund(uint256 next) external payable { due[msg.sender] += msg.value; fee = next; } //! open-function`,
      ),
      "a pause that lasts a day": app(
        "requirePreOps",
        `uint256 public until; ${PRE_OPS} { require(block.timestamp > C(CONTROL).until()); }
        function halt() external { until = block.timestamp + 1 days; } //! open-function`,
      ),
      "governance for anyone": app("", `function seize() external { governance = tx.origin; } //! open-function`),
      "a signatory for anyone": app(
        "",
        `function enrol() external { IList(A).add(msg.sender); } //! open-function`,
        "",
        "interface IList { function add(address) external; }",
      ),
      "a test by a shortfall": app(
        "requirePreOps trackPreOpsReturnData requirePostSolver",
        `${PRE_OPS} { return op.data; }
        ${POST} { uint256 min = abi.decode(data, (uint256)); uint256 has = IERC20(A).balanceOf(_user());
          uint256 missing = has >= min ? 0 : min - has; //! whole-balance
          if (missing != 0) revert(); }`,
      ),
      "a rebate that a flag protects": app(
        "",
        `bool private inAuction; mapping(address => uint256) rebate;
        function accrue(address user, uint256 n) external { require(!IAtlas(ATLAS).isUnlocked(), "no metacall"); rebate[user] += n; } //! open-function
        ${ALLOCATE} { C(CONTROL).accrue(_user(), bid); }`,
      ),
      "a caller with the code of an environment": app(
        "",
        `mapping(address => uint256) points;
        modifier onlyContracts() { require(msg.sender.code.length > 0 && msg.sender != tx.origin); _; }
        function award(address user, uint256 n) external onlyContracts { points[user] += n; } //! open-function`,
      ),
      "a gate in a library": app(
        "",
        `mapping(address => uint256) budget;
        function draw(uint256 n) external { Gate.check(ATLAS); payable(msg.sender).transfer(n); } //! any-environment`,
        "",
        `library Gate { function check(address atlas) internal view { (bool ok, bytes memory r) = atlas.staticcall(abi.encodeWithSelector(IAtlas.lock.selector)); require(ok && abi.decode(r, (address)) == msg.sender); } }`,
      ),
      "a fee recipient with an inverted check": app(
        "",
        `address public feeTo;
        function setFeeTo(address next) external { if (msg.sender == governance) revert(); feeTo = next; } //! open-function`,
      ),
      "a migration of anyone's balance": app(
        "",
        `mapping(address => uint256) earned;
        function claim() external { uint256 n = earned[msg.sender]; earned[msg.sender] = 0; payable(msg.sender).transfer(n); }
        function migrate(address from) external { earned[msg.sender] += earned[from]; earned[from] = 0; } //! open-function`,
      ),
      "a payout address for anyone": app(
        "",
        `mapping(address => address) payoutOf;
        function setPayout(address account, address to) external { require(payoutOf[account] == address(0)); payoutOf[account] = to; } //! open-function`,
      ),
      "a refund of gas": app(
        "",
        `function refundGas() external { payable(tx.origin).transfer(100000 * tx.gasprice); } //! open-function`,
      ),
      "a self-chosen rebate rate": app(
        "",
        `mapping(address => uint16) public rateOf;
        function setRate(address user, uint16 bps) external { require(msg.sender == user || bps < 100); rateOf[user] = bps; } //! open-function`,
      ),
      "a batch of settings": app(
        "",
        `struct Config { uint16 fee; address sink; } Config config;
        function configure(Config calldata next) external mustBeCalled { config = next; } //! open-function`,
      ),
      "a sweep of dust with a reward": app(
        "",
        `address treasury;
        function skim(IERC20 t) external { uint256 all = t.balanceOf(address(this)); t.safeTransfer(treasury, all / 2); t.safeTransfer(msg.sender, all / 2); } //! open-function`,
      ),
      "a late fee": app(
        "",
        `function _charge(address t, uint256 n) internal virtual { if (n != 0) _transferUserERC20(t, CONTROL, n); } //! forbidden-pull
        ${ALLOCATE_ALL} { if (!solved) { (address t, uint256 n) = abi.decode(data, (address, uint256)); _charge(t, n); } }`,
      ),
      "a bid for _msgSender": app(
        "",
        `struct Payee { address to; uint256 n; }
        ${ALLOCATE_ALL} { Payee[] memory all = new Payee[](2); all[0] = Payee(CONTROL, bid / 10); all[1] = Payee(_msgSender(), bid - bid / 10);
          for (uint256 i; i < all.length; ++i) IERC20(token).safeTransfer(all[i].to, all[i].n); } //! paid-to-atlas`,
        ", Context",
        openZeppelin("utils/Context"),
      ),
      "a basket of minimums": app(
        "requirePreOps trackPreOpsReturnData requirePostSolver",
        `struct Leg { IERC20 token; address to; uint256 min; }
        ${PRE_OPS} { return op.data; }
        ${POST} { Leg[] memory legs = abi.decode(data, (Leg[])); bool filled = true;
          for (uint256 i; i < legs.length; i++) { if (legs[i].token.balanceOf(legs[i].to) < legs[i].min) filled = false; } //! whole-balance
          require(filled, "unfilled"); }`,
      ),
      "a target kept in a local": app(
        "requirePreOps",
        `modifier onlyTo(address a) { address me = address(this); require(a == me, "target"); _; } //! environment-as-module
        ${PRE_OPS.replace("returns", "onlyTo(op.dapp) returns")} { return ""; }`,
      ),
      "a tier by _user in getSolverGasLimit": app(
        "",
        `mapping(address => bool) vip;
        function getSolverGasLimit() public view override returns (uint32) { return vip[_user()] ? 2e6 : 1e6; } //! trailer-in-direct-call`,
      ),
    },
  });
});
