// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {DAppControl} from "../dapp/DAppControl.sol";
import {CallBits} from "../libraries/CallBits.sol";
import {SolverDuties} from "../libraries/SolverDuties.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";

/// @notice A module for tests of solvers: any flags, any call, and the bid goes to the user.
/// @dev It checks neither the user's call nor what a solver delivers, so it must never hold real funds.
contract MockModule is DAppControl {
    address private immutable BID_TOKEN;

    constructor(
        address atlas,
        uint32 flags,
        address bidToken
    ) DAppControl(atlas, msg.sender, CallBits.decodeCallConfig(flags)) {
        BID_TOKEN = bidToken;
    }

    /// @notice Every auction has the same bid token.
    function getBidFormat(UserOperation calldata) public view override returns (address) {
        return BID_TOKEN;
    }

    /// @notice A bid is worth its amount.
    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    function _preOpsCall(UserOperation calldata userOp) internal pure override returns (bytes memory) {
        return userOp.data;
    }

    function _preSolverCall(SolverOperation calldata solverOp, bytes calldata) internal override {
        if (_getCallConfig().invertBidValue) _send(BID_TOKEN, solverOp.solver, solverOp.bidAmount);
    }

    function _postSolverCall(SolverOperation calldata, bytes calldata) internal override {}

    /// @dev Whole balances, so that what an inverted bid left over goes back too.
    function _allocateValueCall(bool, address, uint256, bytes calldata) internal override {
        if (BID_TOKEN != address(0)) _send(BID_TOKEN, _user(), IERC20(BID_TOKEN).balanceOf(address(this)));
        _send(address(0), _user(), address(this).balance);
    }

    function _send(address token, address to, uint256 amount) private {
        if (amount > 0) SolverDuties.pay(token, to, amount);
    }
}
