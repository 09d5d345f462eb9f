// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {DAppControl} from "../../../contracts/dapp/DAppControl.sol";
import {CallBits} from "../../../contracts/libraries/CallBits.sol";
import {SolverDuties} from "../../../contracts/libraries/SolverDuties.sol";
import {SolverOperation} from "../../../contracts/types/SolverOperation.sol";
import {UserOperation} from "../../../contracts/types/UserOperation.sol";

/// @notice Pays a token bid to the user, and emits one event from its hook and one from its own address.
contract LoggingModule is DAppControl {
    uint32 private constant ZERO_SOLVERS = 1 << 8;
    address private immutable BID_TOKEN;

    event Rebated(address indexed user, address token, uint256 amount, uint256 round);
    event Noted(string indexed topic, string note);

    constructor(address atlas, address token) DAppControl(atlas, msg.sender, CallBits.decodeCallConfig(ZERO_SOLVERS)) {
        BID_TOKEN = token;
    }

    function note(string calldata text) external {
        emit Noted(text, text);
    }

    function getBidFormat(UserOperation calldata) public view override returns (address) {
        return BID_TOKEN;
    }

    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    function _allocateValueCall(bool, address token, uint256 amount, bytes calldata) internal override {
        SolverDuties.pay(token, _user(), amount);
        emit Rebated(_user(), token, amount, 7);
        LoggingModule(_control()).note("<b>paid</b>\x1b");
    }
}
