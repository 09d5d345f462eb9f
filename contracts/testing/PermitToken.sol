// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20Permit} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Permit.sol";
import {TestToken} from "./TestToken.sol";

/// @notice A test token with EIP-2612. Its domain has its name, the version "1", the chain and its address.
/// @dev OpenZeppelin's `ERC20Permit` needs a later compiler in recent releases than a Solidity test may have.
contract PermitToken is TestToken, IERC20Permit {
    bytes32 private constant DOMAIN_TYPE = keccak256(
        "EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)"
    );
    bytes32 private constant PERMIT_TYPE = keccak256(
        "Permit(address owner,address spender,uint256 value,uint256 nonce,uint256 deadline)"
    );

    /// @inheritdoc IERC20Permit
    mapping(address owner => uint256) public nonces;

    error InvalidPermit();

    constructor(string memory name_, string memory symbol_, uint8 decimals_) TestToken(name_, symbol_, decimals_) {}

    /// @inheritdoc IERC20Permit
    function permit(
        address owner,
        address spender,
        uint256 value,
        uint256 deadline,
        uint8 v,
        bytes32 r,
        bytes32 s
    ) external {
        bytes32 digest = _digest(keccak256(abi.encode(PERMIT_TYPE, owner, spender, value, nonces[owner]++, deadline)));
        if (block.timestamp > deadline || ecrecover(digest, v, r, s) != owner) revert InvalidPermit();
        _approve(owner, spender, value);
    }

    /// @inheritdoc IERC20Permit
    // solhint-disable-next-line func-name-mixedcase
    function DOMAIN_SEPARATOR() public view returns (bytes32) {
        return keccak256(abi.encode(DOMAIN_TYPE, keccak256(bytes(name())), keccak256("1"), block.chainid, this));
    }

    function _digest(bytes32 message) private view returns (bytes32) {
        return keccak256(abi.encodePacked(hex"1901", DOMAIN_SEPARATOR(), message));
    }
}
