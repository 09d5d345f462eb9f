// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {GuardedSolver} from "hardhat-atlas/contracts/kit/GuardedSolver.sol";

/// @notice What the strategy needs of a Uniswap V2 router.
interface IExPostSolverRouter {
    function swapExactTokensForTokens(
        uint256 amountIn,
        uint256 amountOutMin,
        address[] calldata path,
        address to,
        uint256 deadline
    ) external returns (uint256[] memory amounts);
}

/// @title ExPostSolver
/// @notice Bids in `exPostBids` auctions: runs its strategy, then pays a share of what that earned.
/// @dev Atlas runs it once to find the bid and again for real, so both runs must earn the same.
contract ExPostSolver is GuardedSolver {
    uint256 private constant WHOLE = 10_000;

    /// @notice The share of its earnings that it bids, in parts of 10,000. The rest has to cover the gas.
    uint256 public bidShare = 8_000;

    event BidShareSet(uint256 share);

    error InvalidShare();

    /// @param owner_ Withdraws, and chooses the keys that sign bids. Its own key can stay offline.
    constructor(address weth, address atlas, address owner_) GuardedSolver(weth, atlas, owner_) {}

    /// @notice The strategy: swaps `amountIn` along a path that ends in the token that it starts with.
    /// @dev `solverOp.data` is a call to this function, through `withLimits`. The loan arrives as `msg.value`.
    function solve(IExPostSolverRouter router, address[] calldata path, uint256 amountIn) external payable onlySelf {
        // Your logic goes here, in place of this swap. Give every strategy function `onlySelf`, and move tokens only
        // with `_send` and `_approve`: the guards cannot see a token that leaves in another way.
        _wrap(msg.value);
        _approve(path[0], address(router), amountIn);
        router.swapExactTokensForTokens(amountIn, amountIn, path, address(this), block.timestamp);
    }

    /// @notice Sets the share. It cannot be zero, since Atlas drops a bid of nothing.
    function setBidShare(uint256 share) external onlyOwner {
        if (share == 0 || share > WHOLE) revert InvalidShare();
        bidShare = share;
        emit BidShareSet(share);
    }

    /// @param bidAmount The least that Atlas accepts: the signed amount in the first run, the found one in the second.
    function _payment(uint256 earned, uint256 bidAmount) internal view override returns (uint256 share) {
        share = (earned * bidShare) / WHOLE;
        if (share < bidAmount) revert BidNotEarned(share, bidAmount);
    }
}
