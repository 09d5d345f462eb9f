// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20Permit} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Permit.sol";
import {Funds} from "./Funds.sol";
import {ListedRouters} from "./ListedRouters.sol";
import {Revenue} from "./Revenue.sol";
import {UserTokens} from "./UserTokens.sol";

/// @notice Runs a user's swap through any listed router. It never reads the router's calldata: it bounds what leaves
/// the user, and measures what arrives.
/// @dev Needs `requirePreOps`, `delegateUser` and `trackUserReturnData`.
abstract contract MeasuredSwaps is ListedRouters, Revenue {
    /// @notice What the user signs. The zero address stands for the native token.
    struct Swap {
        address tokenIn;
        uint256 amountIn; // the most that is sold; what the router leaves goes back
        address tokenOut;
        uint256 minOut;
        address router;
        bytes data; // the router's calldata, which pays the user or the caller
        address[] pools; // what solvers are told in place of the swap
    }

    /// @notice The user's EIP-2612 signature, with Atlas as the spender and `amountIn` as the value.
    struct Permit {
        uint256 deadline;
        uint8 v;
        bytes32 r;
        bytes32 s;
    }

    /// @dev The environment emits it.
    event Swapped(address indexed user, address tokenIn, address tokenOut, uint256 amountOut);

    error NotASwap();
    error InvalidSwap();
    error WrongValue(uint256 value, uint256 expected);
    error TooLittleDelivered(uint256 delivered, uint256 wanted);

    /// @notice For preOps: admits only the module's own swap functions. The user's call is a delegatecall, so any other
    /// code could spend all that the user has approved to Atlas.
    /// @param isSwap Whether `data` calls one of them. Each takes a `Swap` first.
    function _checkSwap(address target, bool isSwap, bytes calldata data, uint256 value) internal view {
        if (target != _moduleAddress || !isSwap) revert NotASwap();
        Swap memory swap = abi.decode(data[4:], (Swap));
        // With no minimum, calldata that pays someone else would pass.
        if (swap.tokenIn == swap.tokenOut || swap.minOut == 0) revert InvalidSwap();
        uint256 expected = swap.tokenIn == address(0) ? swap.amountIn : 0;
        if (value != expected) revert WrongValue(value, expected);
    }

    /// @notice Has the token approve Atlas for the swap's input.
    /// @dev Anyone who sees a permit can use it first. So a failure is ignored, and the pull decides.
    function _usePermit(address user, Swap calldata swap, Permit calldata permit) internal {
        IERC20Permit token = IERC20Permit(swap.tokenIn);
        // solhint-disable-next-line no-empty-blocks
        try token.permit(user, _atlasAddress, swap.amountIn, permit.deadline, permit.v, permit.r, permit.s) {} catch {}
    }

    /// @notice For the user's call: swaps, and reverts unless the user gets the minimum. That is settled before any
    /// solver runs, so no bid can make up for a poor swap.
    function _runSwap(address user, Swap calldata swap) internal returns (uint256 amountOut) {
        if (swap.tokenIn != address(0))
            UserTokens.pull(_atlasAddress, _moduleAddress, user, swap.tokenIn, swap.amountIn);
        uint256 userHeld = Funds.balance(swap.tokenOut, user);
        uint256 held = Funds.held(swap.tokenOut);

        _callRouter(swap.router, swap.tokenIn, swap.amountIn, swap.data);

        amountOut = Funds.balance(swap.tokenOut, user) - userHeld;
        amountOut += _forwardOutput(user, swap.tokenOut, Funds.held(swap.tokenOut) - held);
        if (amountOut < swap.minOut) revert TooLittleDelivered(amountOut, swap.minOut);
        emit Swapped(user, swap.tokenIn, swap.tokenOut, amountOut);
    }

    /// @dev Native tokens that the user refuses stay here and count, since allocateValue then holds them as a claim.
    function _forwardOutput(address user, address token, uint256 amount) private returns (uint256 arrived) {
        if (token != address(0)) return Funds.sendMeasured(token, user, amount);
        Funds.trySend(token, user, amount);
        return amount;
    }
}
