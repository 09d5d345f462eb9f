// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

/// @notice The creation code of an execution environment.
/// @dev A stock clone will not do: the protocol's `pure` getters need the user, module and flags at the end of calldata.
library EnvironmentProxy {
    /// @notice Code that deploys a proxy which appends the three values to each call and delegates to `template`.
    function creationCode(
        address template,
        address user,
        address control,
        uint32 callConfig
    ) internal pure returns (bytes memory) {
        return
            abi.encodePacked(
                hex"60678060095f395ff3" // deploy the 103 bytes that follow
                hex"36600557005b" // stop if there is no calldata, so that a transfer fits in 2,300 gas
                hex"365f5f37" // copy calldata to memory
                hex"602c603b3639" // append the 44 bytes that end this code
                hex"5f5f602c36015f73", // delegatecall with all of that to
                template,
                hex"5af4" // with all gas
                hex"3d5f5f3e" // copy the answer
                hex"5f3d91603957fd5bf3", // and return or revert with it
                user,
                control,
                callConfig
            );
    }
}
