// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {GuardedSolver, IAtlasForSolver} from "hardhat-atlas/contracts/kit/GuardedSolver.sol";
import {InvertedBidReceiver} from "hardhat-atlas/contracts/kit/InvertedBidReceiver.sol";

/// @notice What the strategy needs of a Uniswap V2 router.
interface IInvertBidSolverRouter {
    function swapTokensForExactTokens(
        uint256 amountOut,
        uint256 amountInMax,
        address[] calldata path,
        address to,
        uint256 deadline
    ) external returns (uint256[] memory amounts);

    function swapTokensForExactETH(
        uint256 amountOut,
        uint256 amountInMax,
        address[] calldata path,
        address to,
        uint256 deadline
    ) external returns (uint256[] memory amounts);

    function swapETHForExactTokens(
        uint256 amountOut,
        address[] calldata path,
        address to,
        uint256 deadline
    ) external payable returns (uint256[] memory amounts);
}

/// @title InvertBidSolver
/// @notice Bids in `invertBidValue` auctions: it gets the bid from the module, and buys with it what the user wants.
/// @dev It needs no capital. Before a bidding key can fill for a module that sends the bid, the owner must call
/// `setTrustedModule`.
contract InvertBidSolver is InvertedBidReceiver {
    /// @param owner_ Withdraws, and chooses the keys that sign bids. Its own key can stay offline.
    constructor(address weth, address atlas, address owner_) GuardedSolver(weth, atlas, owner_) {}

    /// @notice The strategy: buys exactly `amountOut` for the execution environment, and keeps the rest of the bid.
    /// @dev `solverOp.data` is a call to this function, through `withLimits`. It takes no loan.
    /// @param path From the bid token to the bought token. Address zero at one end is the native token.
    function fill(IInvertBidSolverRouter router, address[] memory path, uint256 amountOut) external onlySelf {
        (address environment, , ) = IAtlasForSolver(ATLAS).lock();
        uint256 budget = _gain(path[0]);

        // Your logic goes here: send `amountOut` to `environment`, and spend no more than `budget`. Move tokens only
        // with `_send` and `_approve`: the guards cannot see a token that leaves in another way.
        if (path[0] == address(0)) {
            path[0] = WETH_ADDRESS;
            router.swapETHForExactTokens{value: budget}(amountOut, path, environment, block.timestamp);
            return;
        }
        _approve(path[0], address(router), budget);
        if (path[path.length - 1] == address(0)) {
            path[path.length - 1] = WETH_ADDRESS;
            router.swapTokensForExactETH(amountOut, budget, path, environment, block.timestamp);
        } else {
            router.swapTokensForExactTokens(amountOut, budget, path, environment, block.timestamp);
        }
    }
}
