// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Bytes} from "@openzeppelin/contracts/utils/Bytes.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {GasRules} from "../atlas/rules/GasRules.sol";
import {IAtlas} from "../interfaces/IAtlas.sol";
import {IDAppControl} from "../interfaces/IDAppControl.sol";
import {ISimulator} from "../interfaces/ISimulator.sol";
import {CallBits} from "../libraries/CallBits.sol";
import {AtlasErrors} from "../types/AtlasErrors.sol";
import {DAppConfig} from "../types/ConfigTypes.sol";
import {DAppOperation} from "../types/DAppOperation.sol";
import {SolverOutcome} from "../types/EscrowTypes.sol";
import {Result} from "../types/SimulationResult.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";

/// @notice Runs real metacalls, which Atlas ends with a revert that tells how far they got.
contract Simulator is ISimulator {
    using CallBits for uint32;

    uint256 private constant TRANSACTION_GAS = 21_000;
    /// @dev The most that a byte of calldata costs before a simulation starts: 16 to send it, and its decoding.
    uint256 private constant ENTRY_GAS_PER_BYTE = 24;

    /// @notice Who may set Atlas's address and withdraw.
    address public immutable deployer = msg.sender;

    /// @inheritdoc ISimulator
    address public atlas;

    /// @notice The deployer took out the balance that backs simulations with a value.
    event DeployerWithdrawal(address indexed to, uint256 amount);

    modifier onlyDeployer() {
        if (msg.sender != deployer) revert AtlasErrors.Unauthorized();
        _;
    }

    /// @notice Takes a balance, so that callers can simulate a value that they do not send.
    receive() external payable {}

    /// @notice Points the Simulator at Atlas, which is deployed after it.
    function setAtlas(address _atlas) external onlyDeployer {
        atlas = _atlas;
    }

    /// @notice Sends the whole balance to `to`.
    function withdrawETH(address to) external onlyDeployer {
        emit DeployerWithdrawal(to, address(this).balance);
        Address.sendValue(payable(to), address(this).balance);
    }

    /// @inheritdoc ISimulator
    function simUserOperation(
        UserOperation calldata userOp
    ) external payable returns (bool success, Result simResult, uint256 detail) {
        DAppOperation memory dAppOp;
        dAppOp.to = atlas;
        dAppOp.control = userOp.control;
        (simResult, detail) = _simulate(userOp, new SolverOperation[](0), dAppOp);
        success = simResult > Result.UserOpSimFail;
    }

    /// @inheritdoc ISimulator
    function simSolverCall(
        UserOperation calldata userOp,
        SolverOperation calldata solverOp,
        DAppOperation calldata dAppOp
    ) external payable returns (bool success, Result simResult, uint256 detail) {
        SolverOperation[] memory solverOps = new SolverOperation[](1);
        solverOps[0] = solverOp;
        (simResult, detail) = _simulate(userOp, solverOps, dAppOp);
        success = simResult == Result.SimulationPassed;
    }

    /// @inheritdoc ISimulator
    function simSolverCalls(
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps,
        DAppOperation calldata dAppOp
    ) external payable returns (bool success, Result simResult, uint256 detail) {
        if (solverOps.length == 0) {
            _returnValue();
            return (false, Result.Unknown, uint256(type(SolverOutcome).max) + 1);
        }
        (simResult, detail) = _simulate(userOp, solverOps, dAppOp);
        success = simResult == Result.SimulationPassed;
    }

    /// @inheritdoc ISimulator
    function estimateMetacallGasLimit(
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps
    ) external view returns (uint256) {
        (uint256 budget, uint256 calldataGas) = _estimate(userOp, solverOps);
        return budget + calldataGas;
    }

    /// @inheritdoc ISimulator
    function estimateMaxSolverWinGasCharge(
        UserOperation calldata userOp,
        SolverOperation calldata solverOp
    ) external view returns (uint256) {
        address calculator = IAtlas(atlas).L2_GAS_CALCULATOR();
        uint256 gas = solverOp.gas;
        if (userOp.callConfig.multipleSuccessfulSolvers()) {
            gas += GasRules.solverCalldataGas(solverOp, calculator) + GasRules.FAILURE_OVERHEAD;
        } else {
            gas += GasRules.METACALL_OVERHEAD + userOp.gas + userOp.dappGasLimit;
            if (!userOp.callConfig.exPostBids()) gas += GasRules.winnerCalldataGas(userOp, solverOp, calculator);
        }
        return
            GasRules.price(
                gas,
                solverOp.maxFeePerGas,
                IAtlas(atlas).getAtlasSurchargeRate() + userOp.bundlerSurchargeRate
            );
    }

    function _estimate(
        UserOperation calldata userOp,
        SolverOperation[] memory solverOps
    ) private view returns (uint256 budget, uint256 calldataGas) {
        DAppConfig memory config = IDAppControl(userOp.control).getDAppConfig(userOp);
        uint256 solverGas;
        for (uint256 i; i < solverOps.length; ++i) solverGas += Math.min(solverOps[i].gas, config.solverGasLimit);
        budget = GasRules.budget(userOp.gas, solverGas, solverOps.length, config);
        calldataGas = GasRules.bundleCalldataGas(userOp, solverOps, IAtlas(atlas).L2_GAS_CALCULATOR());
    }

    function _simulate(
        UserOperation calldata userOp,
        SolverOperation[] memory solverOps,
        DAppOperation memory dAppOp
    ) private returns (Result, uint256) {
        uint256 gasAtStart = gasleft();
        bytes memory data = abi.encodeCall(IAtlas.metacall, (userOp, solverOps, dAppOp, address(0)));
        uint256 gasLimit = _metacallGas(userOp, solverOps, gasAtStart);
        if (address(this).balance < userOp.value) revert AtlasErrors.SimulatorBalanceTooLow();

        (bool ok, bytes memory reason) = atlas.call{gas: gasLimit, value: userOp.value}(data);
        if (ok) revert AtlasErrors.Unreachable();
        _returnValue();
        return _interpret(reason);
    }

    /// @dev The gas to give the metacall. Reverts, with a gas limit that would do, if the simulation has too little.
    function _metacallGas(
        UserOperation calldata userOp,
        SolverOperation[] memory solverOps,
        uint256 gasAtStart
    ) private view returns (uint256 gasLimit) {
        (uint256 budget, uint256 calldataGas) = _estimate(userOp, solverOps);
        gasLimit = budget - TRANSACTION_GAS;
        uint256 needed = (gasLimit * 1032) / 1000 + 10_000;
        uint256 gasLeft = gasleft();
        if (gasLeft >= needed) return gasLimit;

        uint256 unseen = TRANSACTION_GAS + calldataGas + ENTRY_GAS_PER_BYTE * msg.data.length;
        uint256 suggested = needed + (gasAtStart - gasLeft) + unseen;
        revert AtlasErrors.InsufficientGasForMetacallSimulation(gasLeft, budget + calldataGas, suggested);
    }

    function _returnValue() private {
        if (msg.value != 0) Address.sendValue(payable(msg.sender), msg.value);
    }

    function _interpret(bytes memory reason) private pure returns (Result, uint256) {
        bytes4 selector = bytes4(reason);
        uint256 argument = uint256(bytes32(Bytes.slice(reason, 4)));
        if (selector == AtlasErrors.VerificationSimFail.selector) return (Result.VerificationSimFail, argument);
        if (selector == AtlasErrors.PreOpsSimFail.selector) return (Result.PreOpsSimFail, 0);
        if (selector == AtlasErrors.UserOpSimFail.selector) return (Result.UserOpSimFail, 0);
        if (selector == AtlasErrors.SolverSimFail.selector) return (Result.SolverSimFail, argument);
        if (selector == AtlasErrors.AllocateValueSimFail.selector) return (Result.AllocateValueSimFail, 0);
        if (selector == AtlasErrors.SimulationPassed.selector) return (Result.SimulationPassed, 0);
        return (Result.Unknown, 0);
    }
}
