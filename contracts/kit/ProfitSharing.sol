// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {GuardedSolver} from "./GuardedSolver.sol";

/// @notice A solver that learns its profit only on chain, and pays a share of it. The signed bid is the least it pays.
/// @dev Atlas counts all that a winner pays. Under `exPostBids` it also ranks solvers by that.
abstract contract ProfitSharing is GuardedSolver {
    uint256 private _offer;

    /// @notice For the strategy: offers `share` parts of 10,000 of what `profit` has above `reserve`.
    function _offerShare(uint256 profit, uint256 reserve, uint256 share) internal {
        _offer = (_excess(profit, reserve) * share) / 10_000;
    }

    function _runTurn(Bid memory bid, bytes calldata data) internal virtual override {
        // An earlier turn's offer must not stand for a strategy that makes none.
        delete _offer;
        super._runTurn(bid, data);
    }

    function _payment(uint256 earned, uint256 bidAmount) internal view virtual override returns (uint256) {
        return super._payment(earned, Math.max(bidAmount, _offer));
    }
}
