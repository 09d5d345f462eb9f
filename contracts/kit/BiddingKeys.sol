// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Ownable, Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";

/// @notice A solver's owner, whose key can stay offline, and the revocable keys that sign its bids.
/// @dev A bidding key can do nothing but sign operations. The owner changes in two steps, and the keys stay as they are.
abstract contract BiddingKeys is Ownable2Step {
    // OpenZeppelin's EnumerableSet needs Cancun in recent releases.
    address[] private _bidders;
    mapping(address key => uint256 indexPlusOne) private _positions;

    event BidderSet(address indexed key, bool allowed);

    error OnlyOwner();
    error ZeroBidder();
    error OwnerRequired();

    constructor(address initialOwner) Ownable(initialOwner) {}

    /// @notice Lets `key` sign bids, or revokes it. Revoking also voids the bids that it has already signed.
    function setBidder(address key, bool allowed) external onlyOwner {
        if (key == address(0)) revert ZeroBidder();
        uint256 position = _positions[key];
        if (allowed == (position != 0)) return;
        if (allowed) {
            _bidders.push(key);
            _positions[key] = _bidders.length;
        } else {
            address last = _bidders[_bidders.length - 1];
            _bidders[position - 1] = last;
            _positions[last] = position;
            _bidders.pop();
            delete _positions[key];
        }
        emit BidderSet(key, allowed);
    }

    /// @notice The keys that `setBidder` has allowed. The owner may bid without being among them.
    function bidders() external view returns (address[] memory) {
        return _bidders;
    }

    /// @notice Whether `key` may sign bids, as a bidding key or as the owner.
    function isBidder(address key) public view returns (bool) {
        return _positions[key] != 0 || key == owner();
    }

    /// @notice Always reverts: without an owner, nobody could withdraw or revoke a key.
    function renounceOwnership() public pure override {
        revert OwnerRequired();
    }

    function _checkOwner() internal view override {
        if (msg.sender != owner()) revert OnlyOwner();
    }
}
