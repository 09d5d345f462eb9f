// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {AtlasTestTypes} from "../AtlasTestTypes.sol";
import {VM} from "./RunnerVm.sol";

/// @notice Puts an auction's result in words.
library AuctionReport {
    /// @notice How the metacall ended, a line for each bid, and then the reverts that a replay found.
    function write(
        AtlasTestTypes.AuctionResult memory result,
        string memory reverts
    ) internal pure returns (string memory text) {
        text = string.concat(
            ["No solver won", "The auction was won", "The metacall failed", "Atlas rejected the metacall"][
                uint256(result.status)
            ],
            bytes(result.reason).length == 0 ? "" : ": ",
            result.reason,
            result.reverted ? ". The transaction reverted." : "."
        );
        for (uint256 i; i < result.bids.length; ++i) {
            AtlasTestTypes.BidResult memory bid = result.bids[i];
            text = string.concat(text, "\n  ", VM.toString(bid.solver), " bid ", VM.toString(bid.amount), ": ");
            text = string.concat(text, bid.outcome);
        }
        if (bytes(reverts).length != 0) text = string.concat(text, "\nReverts, in order:", reverts);
    }
}
