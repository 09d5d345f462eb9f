// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {DAppConfig} from "../../types/ConfigTypes.sol";
import {DAppOperation} from "../../types/DAppOperation.sol";
import {UserOperation} from "../../types/UserOperation.sol";
import {ValidCallsResult} from "../../types/ValidCalls.sol";

/// @notice What validation needs of the solver operations. Passing them whole would make every turn dearer.
struct Bids {
    uint256 count;
    address firstSigner;
    uint256 gas; // what all their frames may get
    bytes32 callChainHash; // only with `verifyCallChainHash`
}

/// @notice What only Atlas knows about how a bundle arrived.
struct Submission {
    DAppConfig config;
    address bundler;
    uint256 value;
    uint256 gasAtEntry;
    bool simulation;
    Bids bids;
}

/// @notice The part of the verification contract that serves Atlas alone.
interface IBundleValidator {
    /// @notice Returns the first check that fails, and spends the nonces that it gets past.
    function validateBundle(
        Submission memory submission,
        UserOperation calldata userOp,
        DAppOperation calldata dAppOp
    ) external returns (ValidCallsResult);

    /// @notice Whether a metacall that is rejected without a revert gets its value back. On 1.6.2 it does not.
    function refundsRejectedValue() external view returns (bool);
}
