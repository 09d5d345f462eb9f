// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {IAtlas} from "../interfaces/IAtlas.sol";
import {AtlasTest} from "./AtlasTest.sol";
import {TestPool} from "./TestPool.sol";
import {TestRouter} from "./TestRouter.sol";
import {TestToken} from "./TestToken.sol";
import {TestWETH} from "./TestWETH.sol";

// A test runner prints a reason string whole.
// solhint-disable gas-custom-errors

/// @notice What the tests of a module and of a solver share: tokens, pools, and the auctions of an invariant test.
/// @dev The test is its own handler: the invariant fuzzer calls `step` on it, and nothing else.
abstract contract AuctionTestBase is AtlasTest {
    struct TargetSelectors {
        address target;
        bytes4[] selectors;
    }

    /// @notice The user's execution environment for the module.
    address internal environment;

    /// @notice How many of the auctions that `step` ran were won.
    uint256 internal wins;

    /// @notice The sum of their winning bids.
    uint256 internal totalBids;

    /// @notice Runs one random auction, and checks who won it.
    function step(uint256 seed) external {
        // A fuzzer prefers small numbers, which would leave most bits of the seed at zero.
        _betweenAuctions(uint256(keccak256(abi.encode(seed, "between"))));
        AuctionResult memory result = _randomAuction(uint256(keccak256(abi.encode(seed))));
        if (result.status == AuctionStatus.Won) ++wins;
        for (uint256 i; i < result.bids.length; ++i) if (result.bids[i].won) totalBids += result.bids[i].amount;
    }

    /// @notice Tells the invariant fuzzer which contracts to call.
    function targetContracts() public view virtual returns (address[] memory targets) {
        targets = new address[](1);
        targets[0] = address(this);
    }

    /// @notice Tells the invariant fuzzer which functions to call.
    function targetSelectors() public view virtual returns (TargetSelectors[] memory targets) {
        targets = new TargetSelectors[](1);
        targets[0] = TargetSelectors(address(this), new bytes4[](1));
        targets[0].selectors[0] = this.step.selector;
    }

    /// @notice Override it with what else may happen in an invariant test, such as a withdrawal.
    function _betweenAuctions(uint256 seed) internal virtual {}

    function _randomAuction(uint256 seed) internal virtual returns (AuctionResult memory);

    function _useModule(address module) internal {
        enableModule(module);
        (environment, , ) = IAtlas(atlas).getExecutionEnvironment(user, module);
    }

    /// @notice A token with 18 decimals that anyone can mint.
    function newToken() internal returns (address) {
        return address(new TestToken("Test Token", "TEST", 18));
    }

    /// @notice Adds to an account's balance of a test token, of WETH, or of the native token for address zero.
    function fund(address token, address to, uint256 amount) internal {
        if (token == address(0)) return atlasVm.deal(to, to.balance + amount);
        if (token != weth) return TestToken(token).mint(to, amount);
        atlasVm.deal(address(this), address(this).balance + amount);
        TestWETH(payable(weth)).deposit{value: amount}();
        require(IERC20(weth).transfer(to, amount), "WETH refused a transfer.");
    }

    /// @notice Gives the user tokens, and has the user approve Atlas for them.
    function fundUser(address token, uint256 amount) internal {
        fund(token, user, amount);
        atlasVm.prank(user);
        IERC20(token).approve(atlas, type(uint256).max);
    }

    /// @notice A Uniswap V2 style pool with these reserves.
    function newPool(address a, uint256 reserveA, address b, uint256 reserveB) internal returns (TestPool pool) {
        pool = new TestPool(IERC20(a), IERC20(b));
        fund(a, address(pool), reserveA);
        fund(b, address(pool), reserveB);
        pool.sync();
    }

    /// @notice A Uniswap V2 style router. Add pools with its `listPool`.
    function newRouter() internal returns (TestRouter) {
        return new TestRouter(TestWETH(payable(weth)));
    }

    /// @notice An account's balance of a token, or of the native token for address zero.
    function balanceOf(address token, address account) internal view returns (uint256) {
        return token == address(0) ? account.balance : IERC20(token).balanceOf(account);
    }

    /// @notice Fails unless the account holds exactly `expected` of the token.
    function assertBalance(address token, address account, uint256 expected, string memory message) internal view {
        atlasVm.assertEq(balanceOf(token, account), expected, message);
    }

    /// @notice Fails if `holder` has left `spender` an approval.
    function assertNoApproval(address token, address holder, address spender) internal view {
        atlasVm.assertEq(IERC20(token).allowance(holder, spender), 0, "An approval is left");
    }

    /// @notice Fails unless the report has this text, such as the name of an error that Atlas hides.
    function assertReportHas(AuctionResult memory result, string memory text) internal pure {
        if (atlasVm.indexOf(result.report, text) != type(uint256).max) return;
        revert(string.concat("Expected ", text, " in the report.\n", result.report));
    }

    /// @notice A router's path of one hop.
    function pathOf(address from, address to) internal pure returns (address[] memory path) {
        path = new address[](2);
        (path[0], path[1]) = (from, to);
    }

    /// @notice Brings a fuzzed number into the range from `min` to `max`, both included.
    function between(uint256 value, uint256 min, uint256 max) internal pure returns (uint256) {
        return value >= min && value <= max ? value : min + (value % (max - min + 1));
    }
}
