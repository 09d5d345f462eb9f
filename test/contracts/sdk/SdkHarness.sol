// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {IL2GasCalculator} from "../../../contracts/interfaces/IL2GasCalculator.sol";
import {CallBits} from "../../../contracts/libraries/CallBits.sol";
import {CallVerification} from "../../../contracts/libraries/CallVerification.sol";
import {CallConfig} from "../../../contracts/types/ConfigTypes.sol";
import {SolverOperation} from "../../../contracts/types/SolverOperation.sol";
import {UserOperation} from "../../../contracts/types/UserOperation.sol";

/// Opens the internal libraries to TypeScript.
contract LibraryWindow {
    using CallBits for uint32;

    function encode(CallConfig memory config) external pure returns (uint32) {
        return CallBits.encodeCallConfig(config);
    }

    function decode(uint32 bits) external pure returns (CallConfig memory) {
        return bits.decodeCallConfig();
    }

    /// Each predicate's answer, under the name of the flag that it should read.
    function predicates(uint32 bits) external pure returns (CallConfig memory config) {
        config.userNoncesSequential = bits.needsSequentialUserNonces();
        config.dappNoncesSequential = bits.needsSequentialDAppNonces();
        config.requirePreOps = bits.needsPreOpsCall();
        config.trackPreOpsReturnData = bits.needsPreOpsReturnData();
        config.trackUserReturnData = bits.needsUserReturnData();
        config.delegateUser = bits.needsDelegateUser();
        config.requirePreSolver = bits.needsPreSolverCall();
        config.requirePostSolver = bits.needsPostSolverCall();
        config.zeroSolvers = bits.allowsZeroSolvers();
        config.reuseUserOp = bits.allowsReuseUserOps();
        config.userAuctioneer = bits.allowsUserAuctioneer();
        config.solverAuctioneer = bits.allowsSolverAuctioneer();
        config.unknownAuctioneer = bits.allowsUnknownAuctioneer();
        config.verifyCallChainHash = bits.verifyCallChainHash();
        config.forwardReturnData = bits.forwardReturnData();
        config.requireFulfillment = bits.needsFulfillment();
        config.trustedOpHash = bits.allowsTrustedOpHash();
        config.invertBidValue = bits.invertsBidValue();
        config.exPostBids = bits.exPostBids();
        config.multipleSuccessfulSolvers = bits.multipleSuccessfulSolvers();
        config.checkMetacallGasLimit = bits.checkMetacallGasLimit();
    }

    function callChainHash(UserOperation memory userOp, SolverOperation[] memory ops) external pure returns (bytes32) {
        return CallVerification.getCallChainHash(userOp, ops);
    }
}

/// Prices calldata well above the formula for chains without a calculator.
contract DearCalldata is IL2GasCalculator {
    function getCalldataGas(uint256 length) external pure returns (uint256) {
        return 50 * length;
    }

    function initialGasUsed(uint256 length) external pure returns (uint256) {
        return 100_000 + 50 * length;
    }
}
