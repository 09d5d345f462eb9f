// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {TrailerBytes} from "../libraries/TrailerBytes.sol";

/// @notice The facts of the running metacall, which Atlas and the environment append to calldata.
/// @dev Any direct caller can append what it likes, so trust these only behind `onlyAtlasEnvironment`.
abstract contract TrailerReader {
    /// @notice The account that sent the metacall. Anyone can be that: check it if it matters.
    function _bundler() internal pure returns (address) {
        return address(uint160(TrailerBytes.read(0, 20)));
    }

    /// @notice Whether a solver has won. Always false with `multipleSuccessfulSolvers`.
    function _solverSuccessful() internal pure returns (bool) {
        return TrailerBytes.read(20, 1) != 0;
    }

    /// @notice The running or winning solver's position; with `exPostBids`, its rank.
    function _solverIndex() internal pure returns (uint8) {
        return uint8(TrailerBytes.read(21, 1));
    }

    /// @notice The number of solver operations in the bundle.
    function _solverCount() internal pure returns (uint8) {
        return uint8(TrailerBytes.read(22, 1));
    }

    /// @notice The `ExecutionPhase`.
    function _phase() internal pure returns (uint8) {
        return uint8(TrailerBytes.read(23, 1));
    }

    /// @notice The result of the last solver that finished, as a bitmap of `SolverOutcome`.
    function _solverOutcome() internal pure returns (uint24) {
        return uint24(TrailerBytes.read(24, 3));
    }

    /// @notice Whether this is the first round of `exPostBids`, which is thrown away.
    function _bidFind() internal pure returns (bool) {
        return TrailerBytes.read(27, 1) != 0;
    }

    /// @notice Whether the Simulator sent the metacall.
    function _simulation() internal pure returns (bool) {
        return TrailerBytes.read(28, 1) != 0;
    }

    /// @notice How many times the trailer has been passed on: 2 in a hook.
    function _depth() internal pure returns (uint8) {
        return uint8(TrailerBytes.read(TrailerBytes.DEPTH_OFFSET, 1));
    }

    /// @notice The user that the environment belongs to.
    function _user() internal pure returns (address) {
        return address(uint160(TrailerBytes.read(30, 20)));
    }

    /// @notice The module that the environment belongs to.
    function _control() internal pure returns (address) {
        return address(uint160(TrailerBytes.read(50, 20)));
    }

    /// @notice The packed flags that the environment was made for.
    function _config() internal pure returns (uint32) {
        return uint32(TrailerBytes.read(70, 4));
    }

    /// @notice Appends the trailer to `data`, one level deeper.
    function _forward(bytes memory data) internal pure returns (bytes memory) {
        bytes calldata trailer = msg.data[msg.data.length - TrailerBytes.LENGTH:];
        return
            abi.encodePacked(
                data,
                trailer[:TrailerBytes.DEPTH_OFFSET],
                _depth() + 1,
                trailer[TrailerBytes.DEPTH_OFFSET + 1:]
            );
    }
}
