// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {ReentrancyGuard} from "@openzeppelin/contracts/utils/ReentrancyGuard.sol";

/// @notice A constant-product pool for tests, with the swap and liquidity calls of a Uniswap V2 pair and its 0.3% fee.
/// @dev Callers send tokens first and call afterwards. It has no price oracle, protocol fee or locked liquidity.
contract TestPool is ERC20("Test Pool Share", "POOL"), ReentrancyGuard {
    using SafeERC20 for IERC20;

    /// @notice The token with the lower address.
    IERC20 public immutable token0;

    /// @notice The token with the higher address.
    IERC20 public immutable token1;

    uint112 private _held0;
    uint112 private _held1;
    uint32 private _changedAt;

    event Sync(uint112 reserve0, uint112 reserve1);

    error SameToken();
    error NotEnoughLiquidity();
    error NotEnoughPaid();
    error RecipientIsPoolToken();

    modifier recordsBalances() {
        _;
        (uint256 balance0, uint256 balance1) = _balances();
        (_held0, _held1) = (SafeCast.toUint112(balance0), SafeCast.toUint112(balance1));
        _changedAt = uint32(block.timestamp);
        emit Sync(_held0, _held1);
    }

    constructor(IERC20 a, IERC20 b) {
        if (a == b) revert SameToken();
        (token0, token1) = a < b ? (a, b) : (b, a);
    }

    /// @notice Pays out first. With `data`, then calls `uniswapV2Call` on `to`, which can pay from what it got.
    function swap(uint256 out0, uint256 out1, address to, bytes calldata data) external nonReentrant recordsBalances {
        if (out0 + out1 == 0 || out0 >= _held0 || out1 >= _held1) revert NotEnoughLiquidity();
        if (to == address(token0) || to == address(token1)) revert RecipientIsPoolToken();
        _payOut(to, out0, out1);
        if (data.length > 0) {
            string memory callback = "uniswapV2Call(address,uint256,uint256,bytes)";
            Address.functionCall(to, abi.encodeWithSignature(callback, msg.sender, out0, out1, data));
        }
        (uint256 balance0, uint256 balance1) = _balances();
        uint256 product = _lessFee(balance0, _held0 - out0) * _lessFee(balance1, _held1 - out1);
        if (product < uint256(_held0) * _held1 * 1e6) revert NotEnoughPaid();
    }

    /// @notice Gives `to` shares for the tokens that were sent in.
    function mint(address to) external nonReentrant recordsBalances returns (uint256 shares) {
        (uint256 balance0, uint256 balance1) = _balances();
        uint256 supply = totalSupply();
        shares =
            supply == 0
                ? Math.sqrt(balance0 * balance1)
                : Math.min(((balance0 - _held0) * supply) / _held0, ((balance1 - _held1) * supply) / _held1);
        if (shares == 0) revert NotEnoughPaid();
        _mint(to, shares);
    }

    /// @notice Gives `to` tokens for the shares that were sent in.
    function burn(address to) external nonReentrant recordsBalances returns (uint256 amount0, uint256 amount1) {
        uint256 shares = balanceOf(address(this));
        if (shares == 0) revert NotEnoughPaid();
        (uint256 balance0, uint256 balance1) = _balances();
        (amount0, amount1) = ((balance0 * shares) / totalSupply(), (balance1 * shares) / totalSupply());
        _burn(address(this), shares);
        _payOut(to, amount0, amount1);
    }

    /// @notice Makes the reserves what the pool holds.
    function sync() external nonReentrant recordsBalances {}

    /// @notice What the pool held after its last call.
    function getReserves() external view returns (uint112 reserve0, uint112 reserve1, uint32 blockTimestampLast) {
        return (_held0, _held1, _changedAt);
    }

    function _payOut(address to, uint256 amount0, uint256 amount1) private {
        if (amount0 > 0) token0.safeTransfer(to, amount0);
        if (amount1 > 0) token1.safeTransfer(to, amount1);
    }

    function _balances() private view returns (uint256, uint256) {
        return (token0.balanceOf(address(this)), token1.balanceOf(address(this)));
    }

    /// @dev In thousandths of a token unit. Whatever is above `unpaid` came in, and bears the fee.
    function _lessFee(uint256 balance, uint256 unpaid) private pure returns (uint256) {
        return 1000 * balance - 3 * (balance - Math.min(balance, unpaid));
    }
}
