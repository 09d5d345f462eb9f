// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice Every event that Atlas, its verification contract and the module bases emit.
contract AtlasEvents {
    event Bond(address indexed owner, uint256 amount);
    event Burn(address indexed from, uint256 amount);
    event DAppDisabled(address indexed control, address indexed governance, uint32 callConfig);
    event DAppGovernanceChanged(
        address indexed control,
        address indexed oldGovernance,
        address indexed newGovernance,
        uint32 callConfig
    );
    event ExecutionEnvironmentCreated(address indexed user, address indexed executionEnvironment);
    event GovernanceTransferStarted(address indexed previousGovernance, address indexed newGovernance);
    event GovernanceTransferred(address indexed previousGovernance, address indexed newGovernance);
    event MetacallResult(
        address indexed bundler,
        address indexed user,
        bool solverSuccessful,
        uint256 ethPaidToBundler,
        uint256 netGasSurcharge
    );
    event Mint(address indexed to, uint256 amount);
    event NewDAppSignatory(
        address indexed control,
        address indexed governance,
        address indexed signatory,
        uint32 callConfig
    );
    event Redeem(address indexed owner, uint256 amount);
    event RemovedDAppSignatory(
        address indexed control,
        address indexed governance,
        address indexed signatory,
        uint32 callConfig
    );
    event SolverTxResult(
        address indexed solverTo,
        address indexed solverFrom,
        address indexed dAppControl,
        address bidToken,
        uint256 bidAmount,
        bool executed,
        bool success,
        uint256 result
    );
    event SurchargeRecipientTransferStarted(address indexed currentRecipient, address indexed newRecipient);
    event SurchargeRecipientTransferred(address indexed newRecipient);
    event SurchargeWithdrawn(address indexed to, uint256 amount);
    event Unbond(address indexed owner, uint256 amount, uint256 earliestAvailable);
}
