// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {SolverDuties} from "../../../contracts/libraries/SolverDuties.sol";

/// @notice A solver with the kit's constructor and bidding keys, which bids nothing.
contract KeyedSolver {
    address private immutable ATLAS;
    address public owner;
    mapping(address key => bool) public isBidder;

    error NotBidder();
    error NotOwner();

    constructor(address, address atlas, uint256, address owner_) {
        (ATLAS, owner) = (atlas, owner_);
    }

    function setBidder(address key, bool allowed) external {
        if (msg.sender != owner) revert NotOwner();
        isBidder[key] = allowed;
    }

    function atlasSolverCall(address from, address, address, uint256, bytes calldata, bytes calldata) external payable {
        if (from != owner && !isBidder[from]) revert NotBidder();
        SolverDuties.reconcile(ATLAS);
    }
}
