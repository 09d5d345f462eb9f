// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppControl} from "@atlas/dapp/DAppControl.sol";
import {SolverBase} from "@atlas/solver/SolverBase.sol";
import {CallBits} from "@atlas/libraries/CallBits.sol";
import {SolverOperation} from "@atlas/types/SolverOperation.sol";
import {UserOperation} from "@atlas/types/UserOperation.sol";

/// @notice Pays the bid to the user.
contract Refund is DAppControl {
    error NoFlags();

    constructor(
        address atlas,
        uint32 flags,
        address governance_
    ) DAppControl(atlas, governance_, CallBits.decodeCallConfig(flags)) {
        if (flags == 0) revert NoFlags();
    }

    function getBidFormat(UserOperation calldata) public pure override returns (address) {
        return address(0);
    }

    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    function _allocateValueCall(bool, address, uint256 bidAmount, bytes calldata) internal override {
        (bool paid, ) = _user().call{value: bidAmount}("");
        assert(paid);
    }
}

/// @notice Wins if it is given its answer.
contract Quiz is SolverBase {
    uint256 public immutable ANSWER;

    error WrongAnswer(uint256 given);

    constructor(address weth, address atlas, uint256 answer) payable SolverBase(weth, atlas, msg.sender) {
        ANSWER = answer;
    }

    receive() external payable {}

    function solve(uint256 answer) external payable {
        if (answer != ANSWER) revert WrongAnswer(answer);
    }
}
