// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {ModuleGuards} from "./ModuleGuards.sol";

/// @notice What the kit calls on Permit2.
interface IKitPermit2 {
    /// @notice Lets `spender` pull the caller's tokens through Permit2.
    function approve(address token, address spender, uint160 amount, uint48 expiration) external;
}

/// @notice The routers that a user's swap may call, and how each takes its input.
/// @dev A listed router is trusted with one swap's input, and never with the user's approval.
abstract contract ListedRouters is ModuleGuards {
    /// @notice A router's entry.
    struct Listing {
        address spender; // gets the approval; zero if the router is not listed
        bool isPermit2; // whether the spender is Permit2, through which the router pulls
    }

    /// @dev As an expiration in Permit2.
    uint48 private constant THIS_BLOCK_ONLY = 0;

    /// @notice How each router takes its input.
    mapping(address router => Listing) public listingOf;

    event RouterSet(address indexed router, address spender, bool isPermit2);

    error RouterHasNoCode(address router);
    error UnlistedRouter(address router);

    /// @notice Lists a router that pulls its input itself, or takes any router off the list.
    function setRouter(address router, bool listed) external onlyGovernance {
        if (listed) _list(router, router, false);
        else delete listingOf[router];
        emit RouterSet(router, listingOf[router].spender, false);
    }

    /// @notice Lists a router that pulls its input through another contract, such as Permit2 or a transfer proxy.
    function setRouterWithSpender(address router, address spender, bool isPermit2) external onlyGovernance {
        _list(router, spender, isPermit2);
        emit RouterSet(router, spender, isPermit2);
    }

    /// @notice For the user's call: calls a listed router, which may take `amountIn` of what the environment holds.
    /// @param tokenIn Zero sends the amount as the call's value.
    function _callRouter(address router, address tokenIn, uint256 amountIn, bytes calldata data) internal {
        (address spender, bool isPermit2) = ListedRouters(_moduleAddress).listingOf(router);
        if (spender == address(0)) revert UnlistedRouter(router);
        if (tokenIn == address(0)) {
            Address.functionCallWithValue(router, data, amountIn);
            return;
        }
        SafeERC20.forceApprove(IERC20(tokenIn), spender, amountIn);
        if (isPermit2) IKitPermit2(spender).approve(tokenIn, router, SafeCast.toUint160(amountIn), THIS_BLOCK_ONLY);
        Address.functionCall(router, data);
        SafeERC20.forceApprove(IERC20(tokenIn), spender, 0);
    }

    /// @dev Addresses differ by chain, and a wrong one would fail every swap.
    function _list(address router, address spender, bool isPermit2) private {
        if (router.code.length == 0) revert RouterHasNoCode(router);
        if (spender.code.length == 0) revert RouterHasNoCode(spender);
        listingOf[router] = Listing(spender, isPermit2);
    }
}
