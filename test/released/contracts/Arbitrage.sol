// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IWETH9, SolverBase} from "@atlas/solver/SolverBase.sol";
import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @notice What the strategy needs of a Uniswap V2 pair.
interface IArbitragePool {
    function swap(uint256 amount0Out, uint256 amount1Out, address to, bytes calldata data) external;

    function token0() external view returns (address);

    function token1() external view returns (address);

    function getReserves() external view returns (uint112 reserve0, uint112 reserve1, uint32 updatedAt);
}

/// @title Arbitrage
/// @notice Buys a token with WETH in one Uniswap V2 pool and sells it in another, on a loan from Atlas.
/// @dev The profit is WETH, so it can bid in the native token or in WETH. It gives no approvals and has no callback.
contract Arbitrage is SolverBase {
    error NotAContract();
    error OnlyOwner();
    error OnlySelf();
    error ZeroRecipient();
    error BidNotEarned(uint256 earned, uint256 bidAmount);
    error MadeALoss();
    error PoolsDoNotMatch();

    /// @dev The strategy is reached only through `atlasSolverCall`, which admits only the owner's operations.
    modifier onlySelf() {
        if (msg.sender != address(this)) revert OnlySelf();
        _;
    }

    modifier onlyOwner() {
        if (msg.sender != _owner) revert OnlyOwner();
        _;
    }

    /// @notice The deployer becomes the owner, who signs the operations and holds the bond.
    constructor(address weth, address atlas) SolverBase(weth, atlas, msg.sender) {
        if (weth.code.length == 0 || atlas.code.length == 0) revert NotAContract();
    }

    /// @notice Takes the native token. Keep it empty: WETH pays out with 2,300 gas.
    receive() external payable {}

    /// @notice The strategy: spends the whole loan in `buyPool`, where the token is cheap, and sells in `sellPool`.
    /// @dev `solverOp.data` is a call to this function. The loan, `solverOp.value`, arrives as `msg.value`.
    function arbitrage(IArbitragePool buyPool, IArbitragePool sellPool) external payable onlySelf {
        address token = _tokenOf(buyPool);
        if (buyPool == sellPool || token != _tokenOf(sellPool)) revert PoolsDoNotMatch();
        IWETH9(WETH_ADDRESS).deposit{value: msg.value}();

        // Your logic goes here, for other venues or more hops. Each pool pays straight into the next.
        SafeERC20.safeTransfer(IERC20(WETH_ADDRESS), address(buyPool), msg.value);
        _swap(buyPool, WETH_ADDRESS, address(sellPool));
        _swap(sellPool, token, address(this));
    }

    /// @notice Atlas's way in. Runs the call in `solverOpData`, pays the bid and returns the loan.
    function atlasSolverCall(
        address solverOpFrom,
        address executionEnvironment,
        address bidToken,
        uint256 bidAmount,
        bytes calldata solverOpData,
        bytes calldata
    )
        external
        payable
        override
        safetyFirst(executionEnvironment, solverOpFrom)
        payBids(executionEnvironment, bidToken, bidAmount)
    {
        _earn(bidToken, bidAmount, solverOpData);
    }

    /// @notice Sends out a token, or the native token for address zero.
    function withdraw(address token, address payable to, uint256 amount) external onlyOwner {
        if (to == address(0)) revert ZeroRecipient();
        if (token == address(0)) Address.sendValue(to, amount);
        else SafeERC20.safeTransfer(IERC20(token), to, amount);
    }

    /// @dev `SolverBase` pays the bid and the loan from whatever is here, so the strategy must have brought in both.
    function _earn(address bidToken, uint256 bidAmount, bytes calldata strategy) private {
        (uint256 etherBefore, uint256 heldBefore) = (_held(address(0)), _held(bidToken));
        Address.functionCallWithValue(address(this), strategy, msg.value);
        uint256 held = _held(bidToken);
        if (held < heldBefore || _held(address(0)) < etherBefore) revert MadeALoss();
        if (held - heldBefore < bidAmount) revert BidNotEarned(held - heldBefore, bidAmount);

        uint256 nativeDue = msg.value + (bidToken == address(0) ? bidAmount : 0);
        if (address(this).balance < nativeDue) IWETH9(WETH_ADDRESS).withdraw(nativeDue - address(this).balance);
    }

    /// @dev Sells what `pool` was sent, at its 0.3% fee. Measuring it there allows for a token that takes a fee.
    function _swap(IArbitragePool pool, address tokenIn, address to) private {
        (uint256 reserveIn, uint256 reserveOut, ) = pool.getReserves();
        bool inIsFirst = tokenIn == pool.token0();
        if (!inIsFirst) (reserveIn, reserveOut) = (reserveOut, reserveIn);
        uint256 afterFee = 997 * (IERC20(tokenIn).balanceOf(address(pool)) - reserveIn);
        uint256 out = (afterFee * reserveOut) / (1000 * reserveIn + afterFee);
        pool.swap(inIsFirst ? 0 : out, inIsFirst ? out : 0, to, "");
    }

    /// @dev What the pool trades against WETH.
    function _tokenOf(IArbitragePool pool) private view returns (address) {
        (address first, address second) = (pool.token0(), pool.token1());
        if (first != WETH_ADDRESS && second != WETH_ADDRESS) revert PoolsDoNotMatch();
        return first == WETH_ADDRESS ? second : first;
    }

    /// @dev The native token and WETH count as one.
    function _held(address token) private view returns (uint256) {
        if (token != address(0) && token != WETH_ADDRESS) return IERC20(token).balanceOf(address(this));
        return address(this).balance + IERC20(WETH_ADDRESS).balanceOf(address(this));
    }
}
