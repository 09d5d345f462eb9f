// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Revenue} from "./Revenue.sol";
import {UserTokens} from "./UserTokens.sol";

/// @notice The Uniswap V2 swaps that `RouterSwaps` accepts. All four take the same types in the same order.
interface IKitRouter {
    function swapExactTokensForTokens(uint256, uint256, address[] calldata, address, uint256) external;
    function swapExactTokensForETH(uint256, uint256, address[] calldata, address, uint256) external;
    function swapTokensForExactTokens(uint256, uint256, address[] calldata, address, uint256) external;
    function swapTokensForExactETH(uint256, uint256, address[] calldata, address, uint256) external;
}

/// @notice Checks, funds and settles a user's call to one Uniswap V2 router.
/// @dev Needs `requirePreOps` and `trackPreOpsReturnData`, and must not have `delegateUser`.
abstract contract RouterSwaps is Revenue {
    /// @notice The only contract that a user's call may go to.
    address public immutable ROUTER;

    error RouterHasNoCode(address router);
    error ForeignRouter(address target);
    error UnsupportedSwap(bytes4 selector);
    error RecipientIsNotUser(address recipient);

    constructor(address router) {
        if (router.code.length == 0) revert RouterHasNoCode(router);
        ROUTER = router;
    }

    /// @notice For preOps: checks the swap, pulls the most that it sells, and lets the router spend that.
    /// @return tracked `abi.encode(address[] path, uint256 maxSold)`
    function _fundSwap(address user, address target, bytes calldata data) internal returns (bytes memory tracked) {
        if (target != ROUTER) revert ForeignRouter(target);
        (address[] memory path, uint256 maxSold) = _readSwap(user, data);
        UserTokens.pull(_atlasAddress, _moduleAddress, user, path[0], maxSold);
        SafeERC20.forceApprove(IERC20(path[0]), ROUTER, maxSold);
        return abi.encode(path, maxSold);
    }

    /// @notice For the end of allocateValue: ends the router's approval, and gives the user what the swap did not spend
    /// and what is left of the bid.
    function _settleSwap(address user, address bidToken, bytes calldata tracked) internal {
        (address[] memory path, ) = abi.decode(tracked, (address[], uint256));
        SafeERC20.forceApprove(IERC20(path[0]), ROUTER, 0);
        _returnFunds(user, path[0]);
        _returnFunds(user, bidToken);
    }

    function _readSwap(address user, bytes calldata data) private pure returns (address[] memory, uint256 maxSold) {
        bytes4 selector = bytes4(data);
        bool exactIn =
            selector == IKitRouter.swapExactTokensForTokens.selector ||
                selector == IKitRouter.swapExactTokensForETH.selector;
        bool exactOut =
            selector == IKitRouter.swapTokensForExactTokens.selector ||
                selector == IKitRouter.swapTokensForExactETH.selector;
        if (!exactIn && !exactOut) revert UnsupportedSwap(selector);

        (uint256[2] memory amounts, address[] memory path, address recipient) = abi.decode(
            data[4:],
            (uint256[2], address[], address)
        );
        // Proceeds sent to the router or the environment would be lost or stranded.
        if (recipient != user) revert RecipientIsNotUser(recipient);
        return (path, exactIn ? amounts[0] : amounts[1]);
    }
}
