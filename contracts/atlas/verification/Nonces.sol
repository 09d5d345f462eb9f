// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {IAtlasVerification} from "../../interfaces/IAtlasVerification.sol";

/// @notice Users' sequential and unordered nonces, and auctioneers' sequential ones. Nonce 0 is never valid.
abstract contract Nonces is IAtlasVerification {
    /// @inheritdoc IAtlasVerification
    mapping(address account => uint256 lastUsedSeqNonce) public userSequentialNonceTrackers;

    /// @inheritdoc IAtlasVerification
    mapping(address account => uint256 lastUsedSeqNonce) public dAppSequentialNonceTrackers;

    /// @inheritdoc IAtlasVerification
    mapping(address account => mapping(uint248 wordIndex => uint256 bitmap)) public userNonSequentialNonceTrackers;

    /// @inheritdoc IAtlasVerification
    function getUserNextNonce(address user, bool sequential) external view returns (uint256 nextNonce) {
        return sequential ? userSequentialNonceTrackers[user] + 1 : getUserNextNonSeqNonceAfter(user, 0);
    }

    /// @inheritdoc IAtlasVerification
    function getDAppNextNonce(address dApp) external view returns (uint256 nextNonce) {
        return dAppSequentialNonceTrackers[dApp] + 1;
    }

    /// @inheritdoc IAtlasVerification
    function getUserNextNonSeqNonceAfter(address user, uint256 refNonce) public view returns (uint256 nonce) {
        nonce = refNonce + 1;
        while (true) {
            uint256 spent = userNonSequentialNonceTrackers[user][uint248(nonce >> 8)] >> uint8(nonce);
            if (spent & 1 == 0) return nonce;
            // Skips the run of spent bits in one step, so that a long test suite does not slow down.
            nonce += spent == type(uint256).max ? 256 : Math.log2(~spent & (spent + 1));
        }
    }

    /// @dev Returns whether the nonce was usable. A simulation only looks.
    function _useUserNonce(address user, uint256 nonce, bool sequential, bool simulation) internal returns (bool) {
        if (sequential) return _useInSequence(userSequentialNonceTrackers, user, nonce, simulation);

        mapping(uint248 => uint256) storage words = userNonSequentialNonceTrackers[user];
        uint256 bit = 1 << uint8(nonce);
        if (nonce == 0 || words[uint248(nonce >> 8)] & bit != 0) return false;
        if (!simulation) words[uint248(nonce >> 8)] |= bit;
        return true;
    }

    function _useDAppNonce(address auctioneer, uint256 nonce, bool simulation) internal returns (bool) {
        return _useInSequence(dAppSequentialNonceTrackers, auctioneer, nonce, simulation);
    }

    function _useInSequence(
        mapping(address => uint256) storage lastUsed,
        address account,
        uint256 nonce,
        bool simulation
    ) private returns (bool) {
        if (nonce != lastUsed[account] + 1) return false;
        if (!simulation) lastUsed[account] = nonce;
        return true;
    }
}
