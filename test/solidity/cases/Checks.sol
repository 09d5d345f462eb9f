// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {AtlasTest} from "@atlas/testing/AtlasTest.sol";
import {MockModule} from "@atlas/testing/MockModule.sol";

/// @notice The cheatcodes that only these cases need.
interface IMoreCheats {
    function addr(uint256 key) external pure returns (address);
    function envAddress(string calldata name) external view returns (address);
    function chainId(uint256 id) external;
    function etch(address account, bytes calldata code) external;
    function indexOf(string calldata text, string calldata part) external pure returns (uint256);
}

/// @notice What the cases share.
abstract contract Checks is AtlasTest {
    IMoreCheats internal constant CHEATS = IMoreCheats(address(atlasVm));
    uint32 internal constant ZERO_SOLVERS = 1 << 8;
    uint32 internal constant REUSE = 1 << 9;

    function _mockModule(uint32 flags, address bidToken) internal returns (address module) {
        module = address(new MockModule(atlas, flags, bidToken));
        enableModule(module);
    }

    function _requireIn(string memory text, string memory part) internal pure {
        require(CHEATS.indexOf(text, part) != type(uint256).max, string.concat(part, " is not in: ", text));
    }

    /// @dev Calls this contract, and requires a failure whose message has `part`.
    function _requireFailure(bytes memory data, string memory part) internal {
        (bool ok, bytes memory answer) = address(this).call(data);
        require(!ok, string.concat("Nothing failed with ", part));
        bytes memory encoded = new bytes(answer.length - 4);
        for (uint256 i; i < encoded.length; ++i) encoded[i] = answer[i + 4];
        _requireIn(abi.decode(encoded, (string)), part);
    }
}
