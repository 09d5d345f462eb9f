// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {Bytes} from "@openzeppelin/contracts/utils/Bytes.sol";
import {VM} from "./RunnerVm.sol";
import {Shipped} from "./Shipped.sol";

// Prettier puts single quotes around text that has double ones.
// solhint-disable quotes

/// @notice Revert data in words.
library ErrorText {
    bytes4 private constant ERROR = bytes4(keccak256("Error(string)"));
    bytes4 private constant PANIC = bytes4(keccak256("Panic(uint256)"));

    /// @notice The error's name, or its selector if neither the package nor the Hardhat project declares it.
    function name(bytes memory data) internal view returns (string memory found) {
        if (data.length < 4) return "NoRevertData";
        if (bytes4(data) == ERROR) return "Error";
        if (bytes4(data) == PANIC) return "Panic";
        string memory selector = VM.toString(abi.encodePacked(bytes4(data)));
        found = _lookUp(Shipped.path("errors.json"), selector);
        if (bytes(found).length == 0) found = _lookUp(VM.envOr("HARDHAT_ATLAS_ERRORS", string("")), selector);
        if (bytes(found).length == 0) found = selector;
    }

    /// @notice The error with its arguments. Their types are unknown, so each word is shown as what its size suggests.
    function describe(bytes memory data) internal view returns (string memory text) {
        if (data.length < 4) return "no data (out of gas, a missing function, or a bare revert)";
        if (bytes4(data) == ERROR && data.length >= 68) {
            uint256 length = uint16(uint256(bytes32(Bytes.slice(data, 36))));
            return string.concat('"', _printable(Bytes.slice(data, 68, 68 + length)), '"');
        }
        text = string.concat(name(data), "(");
        for (uint256 start = 4; start < data.length; start += 32) {
            text = string.concat(text, start == 4 ? "" : ", ", _word(uint256(bytes32(Bytes.slice(data, start)))));
        }
        return string.concat(text, ")");
    }

    function _lookUp(string memory file, string memory selector) private view returns (string memory) {
        if (bytes(file).length == 0) return "";
        string memory json = VM.readFile(file);
        string memory key = string.concat("$['", selector, "']");
        return VM.keyExistsJson(json, key) ? VM.parseJsonString(json, key) : "";
    }

    function _word(uint256 value) private pure returns (string memory) {
        if (value >> 128 == 0) return VM.toString(value);
        return value >> 160 == 0 ? VM.toString(address(uint160(value))) : VM.toString(abi.encode(value));
    }

    /// @dev A contract on a fork chooses this text, and a terminal would obey its control characters.
    function _printable(bytes memory text) private pure returns (string memory) {
        for (uint256 i; i < text.length; ++i) {
            if (text[i] < " " || text[i] > "~") text[i] = "?";
        }
        return string(text);
    }
}
