// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {DAPP_TYPEHASH, DAppOperation} from "../../types/DAppOperation.sol";
import {SOLVER_TYPEHASH, SolverOperation} from "../../types/SolverOperation.sol";
import {USER_TYPEHASH_DEFAULT, USER_TYPEHASH_TRUSTED, UserOperation} from "../../types/UserOperation.sol";

/// @notice The EIP-712 struct hashes of the operations. Long ones are encoded in two parts, to fit the stack.
library StructHashes {
    /// @notice The whole user operation.
    function full(UserOperation calldata op) internal pure returns (bytes32) {
        bytes memory head = abi.encode(
            USER_TYPEHASH_DEFAULT,
            op.from,
            op.to,
            op.value,
            op.gas,
            op.maxFeePerGas,
            op.nonce,
            op.deadline
        );
        return keccak256(bytes.concat(head, _moduleFields(op), keccak256(op.data)));
    }

    /// @notice The user operation less its call, gas, nonce and deadline.
    function trusted(UserOperation calldata op) internal pure returns (bytes32) {
        return keccak256(bytes.concat(abi.encode(USER_TYPEHASH_TRUSTED, op.from, op.to), _moduleFields(op)));
    }

    /// @notice A solver operation.
    function solver(SolverOperation calldata op) internal pure returns (bytes32) {
        bytes memory head = abi.encode(SOLVER_TYPEHASH, op.from, op.to, op.value, op.gas, op.maxFeePerGas, op.deadline);
        bytes memory tail = abi.encode(
            op.solver,
            op.control,
            op.userOpHash,
            op.bidToken,
            op.bidAmount,
            keccak256(op.data)
        );
        return keccak256(bytes.concat(head, tail));
    }

    /// @notice An auctioneer's operation.
    function dApp(DAppOperation calldata op) internal pure returns (bytes32) {
        return
            keccak256(
                abi.encode(
                    DAPP_TYPEHASH,
                    op.from,
                    op.to,
                    op.nonce,
                    op.deadline,
                    op.control,
                    op.bundler,
                    op.userOpHash,
                    op.callChainHash
                )
            );
    }

    function _moduleFields(UserOperation calldata op) private pure returns (bytes memory) {
        return
            abi.encode(
                op.dapp,
                op.control,
                op.callConfig,
                op.dappGasLimit,
                op.solverGasLimit,
                op.bundlerSurchargeRate,
                op.sessionKey
            );
    }
}
