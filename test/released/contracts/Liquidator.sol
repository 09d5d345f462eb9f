// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IWETH9, SolverBase} from "@atlas/solver/SolverBase.sol";
import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @notice What the strategy needs of the lending market.
interface ILiquidatorMarket {
    function liquidate(address borrower) external returns (uint256 seized);

    function positions(address borrower) external view returns (uint256 collateral, uint256 debt);

    function collateralToken() external view returns (address);

    function debtToken() external view returns (address);
}

/// @notice What the strategy needs of a Uniswap V2 pair.
interface ILiquidatorPool {
    function swap(uint256 amount0Out, uint256 amount1Out, address to, bytes calldata data) external;

    function token0() external view returns (address);

    function token1() external view returns (address);

    function getReserves() external view returns (uint112 reserve0, uint112 reserve1, uint32 updatedAt);
}

/// @title Liquidator
/// @notice Liquidates a position straight after the price update that sinks it. It needs no capital: a Uniswap V2
/// pool advances the debt, and is repaid from the seized collateral.
contract Liquidator is SolverBase {
    /// @dev The pool whose callback is due, or zero.
    address private _lender;

    error NotAContract();
    error OnlyOwner();
    error OnlySelf();
    error ZeroRecipient();
    error BidNotEarned(uint256 earned, uint256 bidAmount);
    error MadeALoss();
    error PoolDoesNotMatch();
    error UnexpectedCallback();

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

    /// @notice The strategy: liquidates `borrower`. `solverOp.data` is a call to this function. It takes no loan.
    /// @param pool Trades the market's collateral against its debt token.
    /// @param exitPool Where to sell the profit for the bid token; zero keeps it as collateral. It may be `pool`.
    function liquidate(
        ILiquidatorMarket market,
        address borrower,
        ILiquidatorPool pool,
        ILiquidatorPool exitPool
    ) external onlySelf {
        (IERC20 collateral, IERC20 debtToken) = (IERC20(market.collateralToken()), IERC20(market.debtToken()));
        uint256 collateralBefore = collateral.balanceOf(address(this));
        uint256 debtTokenBefore = debtToken.balanceOf(address(this));

        _flashSwap(market, borrower, pool);

        // Neither need be the bid token, which is all that `_earn` watches.
        uint256 held = collateral.balanceOf(address(this));
        if (held < collateralBefore || debtToken.balanceOf(address(this)) < debtTokenBefore) revert MadeALoss();
        if (address(exitPool) == address(0)) return;
        SafeERC20.safeTransfer(collateral, address(exitPool), held - collateralBefore);
        _swap(exitPool, address(collateral), address(this));
    }

    /// @notice The pool's callback, once it has advanced the debt. Anyone can make a pool call this, hence the check.
    function uniswapV2Call(address sender, uint256 amount0, uint256 amount1, bytes calldata data) external {
        if (msg.sender != _lender || sender != address(this)) revert UnexpectedCallback();
        delete _lender;
        (ILiquidatorMarket market, address borrower, uint256 owed) = abi.decode(
            data,
            (ILiquidatorMarket, address, uint256)
        );

        // Your logic goes here: your market's liquidation call, with its getters in the interface above.
        IERC20 debtToken = IERC20(market.debtToken());
        SafeERC20.forceApprove(debtToken, address(market), amount0 + amount1);
        market.liquidate(borrower);
        SafeERC20.forceApprove(debtToken, address(market), 0);

        SafeERC20.safeTransfer(IERC20(market.collateralToken()), msg.sender, owed);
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

    /// @dev Takes the whole debt from the pool, which then calls `uniswapV2Call`.
    function _flashSwap(ILiquidatorMarket market, address borrower, ILiquidatorPool pool) private {
        (, uint256 debt) = market.positions(borrower);
        bool debtIsFirst = pool.token0() == market.debtToken();
        if (!debtIsFirst && pool.token1() != market.debtToken()) revert PoolDoesNotMatch();
        if ((debtIsFirst ? pool.token1() : pool.token0()) != market.collateralToken()) revert PoolDoesNotMatch();
        (uint256 reserveIn, uint256 reserveOut, ) = pool.getReserves();
        if (debtIsFirst) (reserveIn, reserveOut) = (reserveOut, reserveIn);
        bytes memory data = abi.encode(market, borrower, (1000 * debt * reserveIn) / (997 * (reserveOut - debt)) + 1);

        _lender = address(pool);
        pool.swap(debtIsFirst ? debt : 0, debtIsFirst ? 0 : debt, address(this), data);
        if (_lender != address(0)) revert PoolDoesNotMatch();
    }

    /// @dev Sells what `pool` was sent, at its 0.3% fee. Measuring it there allows for a token that takes a fee.
    function _swap(ILiquidatorPool pool, address tokenIn, address to) private {
        (uint256 reserveIn, uint256 reserveOut, ) = pool.getReserves();
        bool inIsFirst = tokenIn == pool.token0();
        if (!inIsFirst) (reserveIn, reserveOut) = (reserveOut, reserveIn);
        uint256 afterFee = 997 * (IERC20(tokenIn).balanceOf(address(pool)) - reserveIn);
        uint256 out = (afterFee * reserveOut) / (1000 * reserveIn + afterFee);
        pool.swap(inIsFirst ? 0 : out, inIsFirst ? out : 0, to, "");
    }

    /// @dev The native token and WETH count as one.
    function _held(address token) private view returns (uint256) {
        if (token != address(0) && token != WETH_ADDRESS) return IERC20(token).balanceOf(address(this));
        return address(this).balance + IERC20(WETH_ADDRESS).balanceOf(address(this));
    }
}
