// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @notice A stand-in for Chainlink's feed proxy, for projects without Chainlink's own. Its round ids have no phase.
contract TestFeedProxy {
    /// @notice The aggregator that answers every other read.
    address public immutable aggregator;

    constructor(address aggregator_) {
        aggregator = aggregator_;
    }

    // solhint-disable-next-line payable-fallback
    fallback(bytes calldata data) external returns (bytes memory) {
        return Address.functionStaticCall(aggregator, data);
    }
}
