// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SolverBase} from "../../../contracts/solver/SolverBase.sol";

/// @notice A solver that logs the data that its module forwards, and pays its bid from its balance.
contract ForwardedLogger is SolverBase {
    event Forwarded(bytes data);

    constructor(address weth, address atlas) SolverBase(weth, atlas, msg.sender) {}

    receive() external payable {}

    function atlasSolverCall(
        address from,
        address environment,
        address bidToken,
        uint256 bidAmount,
        bytes calldata,
        bytes calldata forwarded
    ) external payable override safetyFirst(environment, from) payBids(environment, bidToken, bidAmount) {
        emit Forwarded(forwarded);
    }
}
