// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {AtlasVm} from "../AtlasVm.sol";

/// @notice The cheatcodes that the runner uses. Hardhat 3 and forge both have them.
// solhint-disable-next-line interface-starts-with-i
interface RunnerVm is AtlasVm {
    struct Log {
        bytes32[] topics;
        bytes data;
        address emitter;
    }

    function etch(address account, bytes calldata code) external;
    function label(address account, string calldata name) external;
    function startPrank(address sender, address origin) external;
    function txGasPrice(uint256 price) external;
    function recordLogs() external;
    function getRecordedLogs() external returns (Log[] memory);
    function envOr(string calldata name, uint256 defaultValue) external view returns (uint256);
    function envOr(string calldata name, address defaultValue) external view returns (address);
    function getNonce(address account) external view returns (uint64);
    function readFile(string calldata path) external view returns (string memory);
    function addr(uint256 key) external pure returns (address);
    function computeCreateAddress(address deployer, uint256 nonce) external pure returns (address);
    function sign(uint256 key, bytes32 digest) external pure returns (uint8 v, bytes32 r, bytes32 s);
    function split(string calldata text, string calldata separator) external pure returns (string[] memory);
    function toLowercase(string calldata text) external pure returns (string memory);
    function toString(uint256 value) external pure returns (string memory);
    function toString(bytes calldata value) external pure returns (string memory);
    function trim(string calldata text) external pure returns (string memory);
    function keyExistsJson(string calldata json, string calldata key) external pure returns (bool);
    function parseJsonString(string calldata json, string calldata key) external pure returns (string memory);
}

RunnerVm constant VM = RunnerVm(0x7109709ECfa91a80626fF3989D68f67F5b1DD12D);

/// @notice Fails the test with a message that Hardhat and forge print as it is.
function refuse(string memory message) pure {
    // solhint-disable-next-line gas-custom-errors
    revert(message);
}
