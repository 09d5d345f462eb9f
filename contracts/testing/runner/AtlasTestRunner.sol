// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {BundleBuilder} from "./BundleBuilder.sol";
import {IAtlasTestRunner} from "./IAtlasTestRunner.sol";
import {VM} from "./RunnerVm.sol";

/// @notice Does the work of `AtlasTest`, which deploys it from the package's bytecode.
contract AtlasTestRunner is BundleBuilder {
    /// @inheritdoc IAtlasTestRunner
    function metacall(Auction memory auction) external returns (AuctionResult memory result) {
        // Atlas charges a bidder once a block.
        VM.roll(block.number + 1);
        uint256 earlierPrice = tx.gasprice;
        if (auction.gasPrice == 0) auction.gasPrice = 1 gwei;
        VM.txGasPrice(auction.gasPrice);
        result = _sender.sendAuction(_build(auction));
        VM.txGasPrice(earlierPrice);
    }
}
