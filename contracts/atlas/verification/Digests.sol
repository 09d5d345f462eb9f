// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {IAtlasVerification} from "../../interfaces/IAtlasVerification.sol";
import {CallBits} from "../../libraries/CallBits.sol";
import {DAppOperation} from "../../types/DAppOperation.sol";
import {SolverOperation} from "../../types/SolverOperation.sol";
import {UserOperation} from "../../types/UserOperation.sol";
import {StructHashes} from "./StructHashes.sol";

/// @notice The digests that the three parties sign.
abstract contract Digests is IAtlasVerification {
    /// @inheritdoc IAtlasVerification
    function getUserOperationHash(UserOperation calldata userOp) public view returns (bytes32 userOpHash) {
        bool trusted = CallBits.allowsTrustedOpHash(userOp.callConfig);
        return trusted ? _digest(StructHashes.trusted(userOp)) : getUserOperationPayload(userOp);
    }

    /// @inheritdoc IAtlasVerification
    function getUserOperationPayload(UserOperation calldata userOp) public view returns (bytes32 payload) {
        return _digest(StructHashes.full(userOp));
    }

    /// @inheritdoc IAtlasVerification
    function getSolverPayload(SolverOperation calldata solverOp) public view returns (bytes32 payload) {
        return _digest(StructHashes.solver(solverOp));
    }

    /// @inheritdoc IAtlasVerification
    function getDAppOperationPayload(DAppOperation calldata dAppOp) public view returns (bytes32 payload) {
        return _digest(StructHashes.dApp(dAppOp));
    }

    function _digest(bytes32 structHash) internal view virtual returns (bytes32);

    function _signedBy(address signer, bytes32 digest, bytes calldata signature) internal pure returns (bool) {
        (address recovered, ECDSA.RecoverError failure, ) = ECDSA.tryRecover(digest, signature);
        return failure == ECDSA.RecoverError.NoError && recovered == signer;
    }
}
