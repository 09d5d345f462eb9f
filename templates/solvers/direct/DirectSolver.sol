// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {GuardedSolver} from "hardhat-atlas/contracts/kit/GuardedSolver.sol";

/// @notice What the strategy needs of a Uniswap V2 router.
interface IDirectSolverRouter {
    function swapExactTokensForTokens(
        uint256 amountIn,
        uint256 amountOutMin,
        address[] calldata path,
        address to,
        uint256 deadline
    ) external returns (uint256[] memory amounts);
}

/// @title DirectSolver
/// @notice Runs a strategy of its own, pays the bid from what that earned, and keeps the rest for its owner.
contract DirectSolver is GuardedSolver {
    /// @param owner_ Withdraws, and chooses the keys that sign bids. Its own key can stay offline.
    constructor(address weth, address atlas, address owner_) GuardedSolver(weth, atlas, owner_) {}

    /// @notice The strategy: swaps `amountIn` along a path that ends in the token that it starts with.
    /// @dev `solverOp.data` is a call to this function, through `withLimits`. The loan arrives as `msg.value`.
    function solve(IDirectSolverRouter router, address[] calldata path, uint256 amountIn) external payable onlySelf {
        // Your logic goes here, in place of this swap. Give every strategy function `onlySelf`, and move tokens only
        // with `_send` and `_approve`: the guards cannot see a token that leaves in another way.
        _wrap(msg.value);
        _approve(path[0], address(router), amountIn);
        router.swapExactTokensForTokens(amountIn, amountIn, path, address(this), block.timestamp);
    }
}
