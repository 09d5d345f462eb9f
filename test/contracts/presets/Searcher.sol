// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SolverDuties} from "../../../contracts/libraries/SolverDuties.sol";

/// @notice A searcher whose proceeds are whatever it is told to send its caller.
contract Searcher {
    receive() external payable {}

    function pay(address token, uint256 amount) external payable {
        SolverDuties.pay(token, msg.sender, amount);
    }
}
