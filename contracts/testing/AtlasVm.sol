// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice The common cheatcodes of Hardhat 3 and forge, for a test that does without forge-std.
// solhint-disable-next-line interface-starts-with-i
interface AtlasVm {
    function deal(address account, uint256 balance) external;
    function prank(address sender) external;
    function startPrank(address sender) external;
    function stopPrank() external;
    function roll(uint256 blockNumber) external;
    function warp(uint256 timestamp) external;
    function expectEmit(address emitter) external;
    function expectRevert() external;
    function expectRevert(bytes4 selector) external;
    function expectRevert(bytes calldata revertData) external;
    function getBlockNumber() external view returns (uint256);
    function envOr(string calldata name, string calldata defaultValue) external view returns (string memory);
    function readFileBinary(string calldata path) external view returns (bytes memory);
    function assume(bool condition) external pure;
    function assertEq(uint256 actual, uint256 expected, string calldata message) external pure;
    function assertGe(uint256 actual, uint256 min, string calldata message) external pure;
    function assertLe(uint256 actual, uint256 max, string calldata message) external pure;
    function indexOf(string calldata text, string calldata part) external pure returns (uint256);
    function toString(address value) external pure returns (string memory);
}
