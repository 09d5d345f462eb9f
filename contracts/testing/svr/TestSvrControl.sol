// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {DAppControl} from "../../dapp/DAppControl.sol";
import {IAtlas} from "../../interfaces/IAtlas.sol";
import {CallBits} from "../../libraries/CallBits.sol";
import {SolverDuties} from "../../libraries/SolverDuties.sol";
import {SolverOperation} from "../../types/SolverOperation.sol";
import {UserOperation} from "../../types/UserOperation.sol";
import {TestForwarder} from "./TestForwarder.sol";

/// @notice A stand-in for the module of Chainlink SVR. It auctions the turn after an oracle's report.
contract TestSvrControl is DAppControl {
    /// @dev requirePreOps, reuseUserOp, verifyCallChainHash and requireFulfillment.
    uint32 private constant FLAGS = 41_476;

    /// @notice The one user whose operations are taken.
    address public immutable authorizedUserOpSigner;

    /// @notice Who gets the bids.
    address public immutable beneficiary;

    uint32 private immutable SOLVER_GAS_LIMIT;
    uint32 private immutable DAPP_GAS_LIMIT;

    error NotAnUpdate();
    error UnauthorizedUser(address user);
    error UnauthorizedBundler(address bundler);
    error UnauthorizedEnvironment(address caller);

    constructor(
        address atlas,
        address user,
        address beneficiary_,
        uint32 solverGasLimit,
        uint32 dappGasLimit
    ) DAppControl(atlas, msg.sender, CallBits.decodeCallConfig(FLAGS)) {
        authorizedUserOpSigner = user;
        beneficiary = beneficiary_;
        SOLVER_GAS_LIMIT = solverGasLimit;
        DAPP_GAS_LIMIT = dappGasLimit;
    }

    /// @notice The user's call: passes a report on to an oracle node's forwarder.
    function update(address forwarder, bytes calldata forwardData) external {
        if (msg.sender != authorizedExecutionEnv()) revert UnauthorizedEnvironment(msg.sender);
        Address.functionCall(forwarder, forwardData);
    }

    /// @notice The one caller of `update`.
    function authorizedExecutionEnv() public view returns (address environment) {
        (environment, , ) = IAtlas(ATLAS).getExecutionEnvironment(authorizedUserOpSigner, CONTROL);
    }

    /// @notice Bids are in the native token.
    function getBidFormat(UserOperation calldata) public pure override returns (address) {
        return address(0);
    }

    /// @notice A bid is worth its amount.
    function getBidValue(SolverOperation calldata solverOp) public pure override returns (uint256) {
        return solverOp.bidAmount;
    }

    /// @notice The most gas that one solver gets.
    function getSolverGasLimit() public view override returns (uint32) {
        return SOLVER_GAS_LIMIT;
    }

    /// @notice The gas that the hooks share.
    function getDAppGasLimit() public view override returns (uint32) {
        return DAPP_GAS_LIMIT;
    }

    /// @notice SVR's bundlers take no surcharge.
    function getBundlerSurchargeRate() public pure override returns (uint24) {
        return 0;
    }

    function _preOpsCall(UserOperation calldata userOp) internal view override returns (bytes memory) {
        if (userOp.from != authorizedUserOpSigner) revert UnauthorizedUser(userOp.from);
        if (userOp.dapp != CONTROL || bytes4(userOp.data) != this.update.selector) revert NotAnUpdate();
        (TestForwarder forwarder, bytes memory forwardData) = abi.decode(userOp.data[4:], (TestForwarder, bytes));
        if (bytes4(forwardData) != TestForwarder.forward.selector) revert NotAnUpdate();
        // A simulation of the user operation alone has no bundler yet.
        bool hasBundler = !_simulation() || _bundler() != address(0);
        if (hasBundler && !forwarder.isAuthorizedSender(_bundler())) revert UnauthorizedBundler(_bundler());
        return "";
    }

    function _allocateValueCall(bool, address, uint256 bidAmount, bytes calldata) internal override {
        if (bidAmount > 0) SolverDuties.pay(address(0), beneficiary, bidAmount);
    }
}
