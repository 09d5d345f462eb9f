// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Funds} from "./Funds.sol";
import {GuardedSolver} from "./GuardedSolver.sol";

/// @notice Lets a bidding key run the strategy in a transaction of its own: in a MEV-Share bundle, or for what no
/// auction sold. The guards are those of a turn on Atlas, so no balance falls and all is paid from what was earned.
abstract contract DirectTurns is GuardedSolver {
    /// @notice `earned` is in ether and WETH together, before the two payments.
    event DirectTurn(address indexed key, uint256 earned, uint256 toBuilder, uint256 toKey);

    error TooLate(uint256 deadline);

    /// @notice Runs a call to the strategy, and pays the block's builder and the caller in the native token.
    /// @param toKey Pays back the gas, so a turn that does not earn that much reverts.
    /// @param deadline In seconds. A builder could keep a transaction, and include it later.
    function runDirect(bytes calldata call, uint256 toBuilder, uint256 toKey, uint256 deadline) external {
        if (!isBidder(msg.sender)) revert InvalidCaller();
        // solhint-disable-next-line not-rely-on-time
        if (block.timestamp > deadline) revert TooLate(deadline);
        _openTurn(0);
        Address.functionCall(address(this), call);
        _endStrategy();

        uint256 earned = _profit(address(0), 0);
        if (earned < toBuilder + toKey) revert BidNotEarned(earned, toBuilder + toKey);
        emit DirectTurn(msg.sender, earned, toBuilder, toKey);
        _prepareEther(toBuilder + toKey, 0);
        Funds.send(address(0), block.coinbase, toBuilder);
        // solhint-disable-next-line multiple-sends
        Funds.send(address(0), msg.sender, toKey);
        _closeTurn();
    }
}
