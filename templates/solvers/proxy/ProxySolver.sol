// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {GuardedSolver} from "hardhat-atlas/contracts/kit/GuardedSolver.sol";

/// @title ProxySolver
/// @notice Lets an existing searcher contract bid on Atlas.
/// @dev The searcher must accept calls from this contract, and send it the loan and at least the bid before it returns.
/// A bidding key chooses the call, and only the searcher's ether and bid token are checked here. So the searcher must
/// not let this contract take its other tokens, approve them or change its settings.
contract ProxySolver is GuardedSolver {
    /// @notice The contract that holds the strategy.
    address public immutable SEARCHER;

    error SearcherMadeALoss();

    /// @param owner_ Withdraws, and chooses the keys that sign bids. Its own key can stay offline.
    constructor(address weth, address atlas, address searcher, address owner_) GuardedSolver(weth, atlas, owner_) {
        if (searcher.code.length == 0) revert NotAContract();
        SEARCHER = searcher;
    }

    /// @notice The strategy: calls the searcher with `searcherCall`, and hands it the loan.
    /// @dev `solverOp.data` is a call to this function, through `withLimits`.
    function forward(bytes calldata searcherCall) external payable onlySelf {
        Address.functionCallWithValue(SEARCHER, searcherCall, msg.value);

        // Your logic goes here. If the searcher keeps its proceeds, collect them.
    }

    /// @dev Otherwise a bidding key could move the searcher's capital here, and bid it to a module of its own.
    function _earn(address bidToken, bytes calldata strategy) internal override returns (uint256 earned) {
        (uint256 etherBefore, uint256 tokenBefore) = (_searcherHolds(address(0)), _searcherHolds(bidToken));
        earned = super._earn(bidToken, strategy);
        if (_searcherHolds(address(0)) < etherBefore) revert SearcherMadeALoss();
        if (_searcherHolds(bidToken) < tokenBefore) revert SearcherMadeALoss();
    }

    /// @dev The native token and WETH count as one.
    function _searcherHolds(address token) private view returns (uint256) {
        if (!_isEther(token)) return IERC20(token).balanceOf(SEARCHER);
        return SEARCHER.balance + IERC20(WETH_ADDRESS).balanceOf(SEARCHER);
    }
}
