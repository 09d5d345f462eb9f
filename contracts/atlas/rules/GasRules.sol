// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {IL2GasCalculator} from "../../interfaces/IL2GasCalculator.sol";
import {CallBits} from "../../libraries/CallBits.sol";
import {DAppConfig} from "../../types/ConfigTypes.sol";
import {SolverOperation} from "../../types/SolverOperation.sol";
import {UserOperation} from "../../types/UserOperation.sol";

/// @notice The protocol's gas formulas. The numbers are those of the deployed Atlas, not measurements of this code.
library GasRules {
    using CallBits for uint32;

    /// @dev Rates are parts of this.
    uint256 internal constant SCALE = 10_000;
    /// @dev A metacall's allowance for everything but the user, the hooks and the solvers.
    uint256 internal constant METACALL_OVERHEAD = 241_000;
    /// @dev What a failed solver pays on top of its turn, for the bookkeeping that follows it.
    uint256 internal constant FAILURE_OVERHEAD = 28_800;

    uint256 private constant PER_SOLVER_OVERHEAD = 45_000;
    uint256 private constant PER_BID_FIND_OVERHEAD = 50_000;
    uint256 private constant GAS_PER_BYTE = 8;
    uint256 private constant SOLVER_OP_BYTES = 608;
    uint256 private constant OTHER_BYTES = 1_198;

    /// @notice The gas that a solver's frame gets.
    function solverGas(SolverOperation calldata solverOp, uint256 solverGasLimit) internal pure returns (uint256) {
        return solverOp.gas < solverGasLimit ? solverOp.gas : solverGasLimit;
    }

    /// @notice `solverGas`, added up.
    function allSolverGas(
        SolverOperation[] calldata solverOps,
        uint256 solverGasLimit
    ) internal pure returns (uint256 total) {
        for (uint256 i; i < solverOps.length; ++i) total += solverGas(solverOps[i], solverGasLimit);
    }

    /// @notice The gas that a metacall needs once it has started.
    function budget(
        uint256 userGas,
        uint256 solverGasTotal,
        uint256 solverCount,
        DAppConfig memory config
    ) internal pure returns (uint256 total) {
        total = METACALL_OVERHEAD + userGas + config.dappGasLimit + solverGasTotal + PER_SOLVER_OVERHEAD * solverCount;
        if (config.callConfig.exPostBids()) total += bidFindGas(solverGasTotal, solverCount);
    }

    /// @notice The allowance for the first round of `exPostBids`.
    function bidFindGas(uint256 solverGasTotal, uint256 solverCount) internal pure returns (uint256) {
        return solverGasTotal + PER_BID_FIND_OVERHEAD * solverCount;
    }

    /// @notice The calldata gas of one solver operation.
    function solverCalldataGas(SolverOperation calldata solverOp, address calculator) internal view returns (uint256) {
        return _solverBytesGas(SOLVER_OP_BYTES + solverOp.data.length, calculator);
    }

    /// @notice The calldata gas of everything but the solver operations.
    function otherCalldataGas(UserOperation calldata userOp, address calculator) internal view returns (uint256) {
        return _otherBytesGas(OTHER_BYTES + userOp.data.length, calculator);
    }

    /// @notice The calldata gas in the estimate of a winner's charge: its own and the rest, priced as one piece.
    function winnerCalldataGas(
        UserOperation calldata userOp,
        SolverOperation calldata solverOp,
        address calculator
    ) internal view returns (uint256) {
        return _otherBytesGas(OTHER_BYTES + userOp.data.length + SOLVER_OP_BYTES + solverOp.data.length, calculator);
    }

    /// @notice The calldata gas of a whole bundle, with the solver operations priced as one piece.
    function bundleCalldataGas(
        UserOperation calldata userOp,
        SolverOperation[] memory solverOps,
        address calculator
    ) internal view returns (uint256) {
        uint256 length;
        for (uint256 i; i < solverOps.length; ++i) length += SOLVER_OP_BYTES + solverOps[i].data.length;
        return otherCalldataGas(userOp, calculator) + _solverBytesGas(length, calculator);
    }

    /// @notice The price of `gas` in wei, with a surcharge of `rate` on top.
    function price(uint256 gas, uint256 gasPrice, uint256 rate) internal pure returns (uint256) {
        return (gas * gasPrice * (SCALE + rate)) / SCALE;
    }

    function _otherBytesGas(uint256 length, address calculator) private view returns (uint256) {
        return calculator == address(0) ? length * GAS_PER_BYTE : IL2GasCalculator(calculator).initialGasUsed(length);
    }

    function _solverBytesGas(uint256 length, address calculator) private view returns (uint256) {
        return calculator == address(0) ? length * GAS_PER_BYTE : IL2GasCalculator(calculator).getCalldataGas(length);
    }
}
