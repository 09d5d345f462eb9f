// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice The gas cap and the minimum profit that a bidder signs, at the end of `solverOp.data`.
/// @dev The layout is `abi.encodePacked(call, maxGasCost, minProfit, MARKER)`. The limits come last so that the data
/// still starts with the call, where a module may read it.
library TurnLimits {
    /// @dev 0x135930ae.
    bytes4 internal constant MARKER = bytes4(keccak256("TurnLimits(uint256,uint256)"));
    uint256 private constant LENGTH = 68;

    /// @notice `call`, followed by the limits.
    function append(bytes memory call, uint256 maxGasCost, uint256 minProfit) internal pure returns (bytes memory) {
        return abi.encodePacked(call, maxGasCost, minProfit, MARKER);
    }

    /// @notice Whether `data` ends in limits.
    function arePresent(bytes calldata data) internal pure returns (bool) {
        return data.length >= LENGTH && bytes4(data[data.length - 4:]) == MARKER;
    }

    /// @notice The limits of data that has them.
    function read(bytes calldata data) internal pure returns (uint256 maxGasCost, uint256 minProfit) {
        return abi.decode(data[data.length - LENGTH:], (uint256, uint256));
    }

    /// @notice `data` without any limits.
    function callOf(bytes calldata data) internal pure returns (bytes calldata) {
        return arePresent(data) ? data[:data.length - LENGTH] : data;
    }
}
