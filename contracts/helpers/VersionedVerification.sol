// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {AtlasVerification} from "../atlas/AtlasVerification.sol";
import {Release} from "../atlas/verification/Release.sol";

/// @notice The verification contract of a chosen release. The Atlas that is deployed on it takes the same release.
contract VersionedVerification is AtlasVerification {
    Release private immutable RELEASE;

    /// @param version The version in the EIP-712 domain, which has no effect on behaviour.
    constructor(
        address atlas,
        address l2GasCalculator,
        string memory version,
        Release release
    ) AtlasVerification(atlas, l2GasCalculator, version) {
        RELEASE = release;
    }

    function _release() internal view override returns (Release) {
        return RELEASE;
    }
}
