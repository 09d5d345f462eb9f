// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

/// @notice Signs with a key that is no secret. The `sign` cheatcode would take a third of a metacall's time.
/// @dev ECDSA with the nonce 1 needs no curve arithmetic, but one such signature gives its key away.
library QuickSignature {
    /// @dev Of secp256k1: the group's order, and the x of its generator, whose y is even.
    uint256 private constant ORDER = 0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEBAAEDCE6AF48A03BBFD25E8CD0364141;
    uint256 private constant GENERATOR_X = 0x79BE667EF9DCBBAC55A06295CE870B07029BFCDB2DCE28D959F2815B16F81798;

    /// @notice r, s and v, with the low s that Atlas demands.
    function sign(uint256 key, bytes32 digest) internal pure returns (bytes memory) {
        uint256 s = addmod(uint256(digest), mulmod(GENERATOR_X, key, ORDER), ORDER);
        if (s > ORDER / 2) return abi.encodePacked(GENERATOR_X, ORDER - s, uint8(28));
        return abi.encodePacked(GENERATOR_X, s, uint8(27));
    }
}
