// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {TestPool} from "./TestPool.sol";
import {TestWETH} from "./TestWETH.sol";

/// @notice Routes through `TestPool`s, with the six swap calls and the quotes of a Uniswap V2 router.
/// @dev It is its own factory.
contract TestRouter {
    using SafeERC20 for IERC20;

    /// @notice The wrapped native token.
    TestWETH public immutable WETH;

    /// @notice The pool of two tokens, in either order, or zero.
    mapping(address tokenA => mapping(address tokenB => TestPool pair)) public getPair;

    error Expired();
    error InvalidPath();
    error ZeroAmount();
    error NoPool(address tokenIn, address tokenOut);
    error NotEnoughLiquidity();
    error TooLittleReceived(uint256 amountOut, uint256 minimum);
    error TooMuchRequested(uint256 amountIn, uint256 maximum);

    modifier until(uint256 deadline) {
        if (block.timestamp > deadline) revert Expired();
        _;
    }

    constructor(TestWETH weth) {
        WETH = weth;
    }

    /// @notice Takes what WETH pays out.
    receive() external payable {}

    /// @notice Routes a pool's two tokens through it from now on.
    function listPool(TestPool pool) external {
        (address a, address b) = (address(pool.token0()), address(pool.token1()));
        getPair[a][b] = getPair[b][a] = pool;
    }

    /// @notice Sells exactly `amountIn`.
    function swapExactTokensForTokens(
        uint256 amountIn,
        uint256 amountOutMin,
        address[] calldata path,
        address to,
        uint256 deadline
    ) external until(deadline) returns (uint256[] memory amounts) {
        amounts = _sell(amountIn, amountOutMin, path);
        _trade(amounts, path, to, false);
    }

    /// @notice Buys exactly `amountOut`.
    function swapTokensForExactTokens(
        uint256 amountOut,
        uint256 amountInMax,
        address[] calldata path,
        address to,
        uint256 deadline
    ) external until(deadline) returns (uint256[] memory amounts) {
        amounts = _buy(amountOut, amountInMax, path);
        _trade(amounts, path, to, false);
    }

    /// @notice Sells exactly `amountIn`, for the native token.
    function swapExactTokensForETH(
        uint256 amountIn,
        uint256 amountOutMin,
        address[] calldata path,
        address to,
        uint256 deadline
    ) external until(deadline) returns (uint256[] memory amounts) {
        amounts = _sell(amountIn, amountOutMin, path);
        _tradeAndUnwrap(amounts, path, to);
    }

    /// @notice Buys exactly `amountOut` of the native token.
    function swapTokensForExactETH(
        uint256 amountOut,
        uint256 amountInMax,
        address[] calldata path,
        address to,
        uint256 deadline
    ) external until(deadline) returns (uint256[] memory amounts) {
        amounts = _buy(amountOut, amountInMax, path);
        _tradeAndUnwrap(amounts, path, to);
    }

    /// @notice Sells the value sent.
    function swapExactETHForTokens(
        uint256 amountOutMin,
        address[] calldata path,
        address to,
        uint256 deadline
    ) external payable until(deadline) returns (uint256[] memory amounts) {
        amounts = _sell(msg.value, amountOutMin, path);
        _trade(amounts, path, to, true);
    }

    /// @notice Buys exactly `amountOut`, and returns the rest of the value to the caller.
    function swapETHForExactTokens(
        uint256 amountOut,
        address[] calldata path,
        address to,
        uint256 deadline
    ) external payable until(deadline) returns (uint256[] memory amounts) {
        amounts = _buy(amountOut, msg.value, path);
        _trade(amounts, path, to, true);
        if (msg.value > amounts[0]) Address.sendValue(payable(msg.sender), msg.value - amounts[0]);
    }

    /// @notice Where `getPair` is.
    function factory() external view returns (address) {
        return address(this);
    }

    /// @notice The amount of each token on the path, when `amountIn` is sold.
    function getAmountsOut(uint256 amountIn, address[] calldata path) public view returns (uint256[] memory amounts) {
        amounts = _blankAmounts(path);
        amounts[0] = amountIn;
        for (uint256 hop; hop + 1 < path.length; ++hop) {
            (uint256 heldIn, uint256 heldOut) = _reserves(path, hop);
            if (amounts[hop] == 0) revert ZeroAmount();
            amounts[hop + 1] = (997 * amounts[hop] * heldOut) / (997 * amounts[hop] + 1000 * heldIn);
        }
    }

    /// @notice The amount of each token on the path, when `amountOut` is bought.
    function getAmountsIn(uint256 amountOut, address[] calldata path) public view returns (uint256[] memory amounts) {
        amounts = _blankAmounts(path);
        amounts[path.length - 1] = amountOut;
        for (uint256 next = path.length - 1; next > 0; --next) {
            (uint256 heldIn, uint256 heldOut) = _reserves(path, next - 1);
            if (amounts[next] == 0) revert ZeroAmount();
            if (amounts[next] >= heldOut) revert NotEnoughLiquidity();
            amounts[next - 1] = 1 + (1000 * amounts[next] * heldIn) / (997 * (heldOut - amounts[next]));
        }
    }

    function _trade(uint256[] memory amounts, address[] calldata path, address to, bool wrap) private {
        address first = address(_pool(path, 0));
        if (wrap) {
            if (path[0] != address(WETH)) revert InvalidPath();
            WETH.deposit{value: amounts[0]}();
            IERC20(WETH).safeTransfer(first, amounts[0]);
        } else {
            IERC20(path[0]).safeTransferFrom(msg.sender, first, amounts[0]);
        }
        for (uint256 hop; hop + 1 < path.length; ++hop) {
            uint256 out1 = path[hop] < path[hop + 1] ? amounts[hop + 1] : 0;
            address next = hop + 2 < path.length ? address(_pool(path, hop + 1)) : to;
            _pool(path, hop).swap(amounts[hop + 1] - out1, out1, next, "");
        }
    }

    function _tradeAndUnwrap(uint256[] memory amounts, address[] calldata path, address to) private {
        if (path[path.length - 1] != address(WETH)) revert InvalidPath();
        _trade(amounts, path, address(this), false);
        WETH.withdraw(amounts[path.length - 1]);
        Address.sendValue(payable(to), amounts[path.length - 1]);
    }

    function _sell(
        uint256 sold,
        uint256 minBought,
        address[] calldata path
    ) private view returns (uint256[] memory all) {
        all = getAmountsOut(sold, path);
        if (all[all.length - 1] < minBought) revert TooLittleReceived(all[all.length - 1], minBought);
    }

    function _buy(
        uint256 bought,
        uint256 maxSold,
        address[] calldata path
    ) private view returns (uint256[] memory all) {
        all = getAmountsIn(bought, path);
        if (all[0] > maxSold) revert TooMuchRequested(all[0], maxSold);
    }

    function _reserves(address[] calldata path, uint256 hop) private view returns (uint256 heldIn, uint256 heldOut) {
        (heldIn, heldOut, ) = _pool(path, hop).getReserves();
        if (heldIn == 0 || heldOut == 0) revert NotEnoughLiquidity();
        if (path[hop] > path[hop + 1]) (heldIn, heldOut) = (heldOut, heldIn);
    }

    function _pool(address[] calldata path, uint256 hop) private view returns (TestPool pool) {
        pool = getPair[path[hop]][path[hop + 1]];
        if (address(pool) == address(0)) revert NoPool(path[hop], path[hop + 1]);
    }

    function _blankAmounts(address[] calldata path) private pure returns (uint256[] memory) {
        if (path.length < 2) revert InvalidPath();
        return new uint256[](path.length);
    }
}
