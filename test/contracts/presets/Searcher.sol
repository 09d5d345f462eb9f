// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SolverDuties} from "../../../contracts/libraries/SolverDuties.sol";

/// @notice Where a `Searcher` gets its proceeds.
contract SearcherMarket {
    receive() external payable {}

    function pay(address token, address to, uint256 amount) external payable {
        SolverDuties.pay(token, to, amount);
    }
}

/// @notice A searcher that spends the value that it is sent, and earns its caller whatever it is told to.
contract Searcher {
    SearcherMarket public immutable MARKET = new SearcherMarket();

    function earn(address token, uint256 amount) external payable {
        MARKET.pay{value: msg.value}(token, msg.sender, amount);
    }
}
