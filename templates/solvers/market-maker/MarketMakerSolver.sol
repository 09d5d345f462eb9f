// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IRouteExecutor} from "hardhat-atlas/contracts/interfaces/IRouteExecutor.sol";
import {GuardedSolver} from "hardhat-atlas/contracts/kit/GuardedSolver.sol";
import {IntentFiller} from "hardhat-atlas/contracts/kit/IntentFiller.sol";
import {RouteExecutorCode} from "hardhat-atlas/contracts/kit/RouteExecutorCode.sol";

/// @title MarketMakerSolver
/// @notice Fills the intents of `swap-intent` and `invert-bid` modules, from its own tokens or along a route. The
/// module sends it the token sold, and after the strategy it pays the token bought.
/// @dev The owner first calls `setTrustedModule` for each module. No token of its own leaves before `setDailyLimit`.
/// `solverOp.data` is a call to one of the two strategies, through `withLimits`. Neither takes a loan.
contract MarketMakerSolver is IntentFiller {
    /// @notice Swaps in every kind of pool. It holds only what one fill sends it.
    IRouteExecutor public immutable EXECUTOR = RouteExecutorCode.deploy();

    /// @param owner_ Withdraws, and chooses the keys that sign bids. Its own key can stay offline.
    constructor(address weth, address atlas, address owner_) GuardedSolver(weth, atlas, owner_) {}

    /// @notice Keeps the token sold, so that the token bought comes out of the inventory.
    function fillFromInventory() external onlySelf {
        // Your logic goes here, such as a hedge. Move tokens only with `_send` and `_approve`: the guards cannot see a
        // token that leaves in another way.
    }

    /// @notice Sells all that the module sent, and keeps what that brings beyond what is owed. It needs no capital.
    /// @param route From `encodeRoute`. It ends in WETH if the user buys the native token.
    /// @param minOut Below what is owed, the inventory would make up the difference.
    function fillAlongRoute(bytes calldata route, address tokenIn, address tokenOut, uint256 minOut) external onlySelf {
        uint256 amountIn = _gain(tokenIn);
        _send(tokenIn, address(EXECUTOR), amountIn);
        EXECUTOR.sell(route, tokenIn, amountIn, tokenOut, minOut);
    }
}
