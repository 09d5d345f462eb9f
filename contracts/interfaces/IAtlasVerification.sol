// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppOperation} from "../types/DAppOperation.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";
import {ValidCallsResult} from "../types/ValidCalls.sol";

/// @notice Hashes, nonces, and the accounts that may act as a module's auctioneer.
/// @dev Every function that changes signatories is closed during a metacall.
interface IAtlasVerification {
    /// @notice Enables a module by making its governance, who must be the caller, a signatory.
    function initializeGovernance(address control) external;

    /// @notice Lets an account act as the module's auctioneer. Only governance may call.
    function addSignatory(address control, address signatory) external;

    /// @notice Removes a signatory. Governance and the signatory itself may call.
    function removeSignatory(address control, address signatory) external;

    /// @notice Called by a module whose governance has changed, to swap the two signatories.
    function changeDAppGovernance(address oldGovernance, address newGovernance) external;

    /// @notice Removes governance from the signatories. The others stay.
    function disableDApp(address control) external;

    /// @notice The module's governance. Reverts with `DAppNotEnabled` unless that account is a signatory.
    function getGovFromControl(address control) external view returns (address);

    /// @notice All signatories of a module.
    function dAppSignatories(address control) external view returns (address[] memory);

    /// @notice Whether an account is a signatory of a module.
    function isDAppSignatory(address control, address signatory) external view returns (bool);

    /// @notice `isDAppSignatory`, keyed by the hash of the two packed addresses.
    function signatories(bytes32 key) external view returns (bool);

    /// @notice The next sequential nonce, or the lowest unordered one that is free.
    function getUserNextNonce(address user, bool sequential) external view returns (uint256 nextNonce);

    /// @notice The lowest free unordered nonce above `refNonce`.
    function getUserNextNonSeqNonceAfter(address user, uint256 refNonce) external view returns (uint256);

    /// @notice An auctioneer's next sequential nonce.
    function getDAppNextNonce(address dApp) external view returns (uint256 nextNonce);

    /// @notice A user's last sequential nonce.
    function userSequentialNonceTrackers(address account) external view returns (uint256 lastUsedSeqNonce);

    /// @notice An auctioneer's last sequential nonce.
    function dAppSequentialNonceTrackers(address account) external view returns (uint256 lastUsedSeqNonce);

    /// @notice 256 unordered nonces of a user, with a bit set for each one that is spent.
    function userNonSequentialNonceTrackers(address account, uint248 wordIndex) external view returns (uint256 bitmap);

    /// @notice The hash that solvers and the auctioneer refer to. With `trustedOpHash` it leaves out the call.
    function getUserOperationHash(UserOperation calldata userOp) external view returns (bytes32 userOpHash);

    /// @notice The digest that the user signs.
    function getUserOperationPayload(UserOperation calldata userOp) external view returns (bytes32 payload);

    /// @notice The digest that a solver signs.
    function getSolverPayload(SolverOperation calldata solverOp) external view returns (bytes32 payload);

    /// @notice The digest that the auctioneer signs.
    function getDAppOperationPayload(DAppOperation calldata dAppOp) external view returns (bytes32 payload);

    /// @notice The EIP-712 domain separator.
    function getDomainSeparator() external view returns (bytes32 domainSeparator);

    /// @notice The EIP-712 domain. Its version differs between deployments.
    function eip712Domain()
        external
        view
        returns (
            bytes1 fields,
            string memory name,
            string memory version,
            uint256 chainId,
            address verifyingContract,
            bytes32 salt,
            uint256[] memory extensions
        );

    /// @notice Checks a solver operation's signature, hash, addresses and fee cap.
    /// @return result A bitmap of `SolverOutcome`; 0 if all is well.
    function verifySolverOp(
        SolverOperation calldata solverOp,
        bytes32 userOpHash,
        uint256 userMaxFeePerGas,
        address bundler,
        bool allowsTrustedOpHash
    ) external view returns (uint256 result);

    /// @notice The Atlas that this contract serves.
    function ATLAS() external view returns (address);

    /// @notice The contract that prices calldata on a rollup, or zero.
    function L2_GAS_CALCULATOR() external view returns (address);

    /// @notice The first illegal pair of flags, or `Valid`.
    function verifyCallConfig(uint32 callConfig) external pure returns (ValidCallsResult);
}
