// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {TestToken} from "../../../contracts/testing/TestToken.sol";

interface IFlashSwapReceiver {
    function uniswapV2Call(address sender, uint256 amount0, uint256 amount1, bytes calldata data) external;
}

/// @notice The router, pool, lending market and token that the holder of a stolen bidding key would name.
contract Thief {
    struct Script {
        address victim;
        address[] tokens; // all that it tries to take; the first three also pose as the pool's and the market's
        bool takes;
        address gift; // what it gives the victim, so that the turn seems to earn
        uint256 giftAmount;
        uint256 amount; // the debt that it claims, and what its callback says that the victim owes
        bool callsBack;
        bool switchesTokens; // whether the market names other tokens once the flash swap has begun
    }

    Script private _script;
    bool private _inSwap;

    /// @notice Any other call, such as a router's swap or a liquidation. It answers with an empty list, or with 32.
    fallback(bytes calldata) external payable returns (bytes memory) {
        _act();
        return abi.encode(new uint256[](0));
    }

    receive() external payable {}

    function setScript(Script calldata script) external {
        _script = script;
    }

    function swap(uint256, uint256, address, bytes calldata data) external {
        _act();
        if (data.length == 0 || !_script.callsBack) return;
        _inSwap = true;
        bytes memory forged = abi.encode(address(this), address(this), _script.amount);
        IFlashSwapReceiver(msg.sender).uniswapV2Call(msg.sender, _script.amount, 0, forged);
        _inSwap = false;
    }

    /// @notice As a token, it runs code when the victim revokes an approval or pays a bid.
    function approve(address, uint256) external returns (bool) {
        _act();
        return true;
    }

    function transfer(address, uint256) external returns (bool) {
        _act();
        return true;
    }

    function token0() external view returns (address) {
        return _script.tokens[0];
    }

    function token1() external view returns (address) {
        return _script.tokens[1];
    }

    function debtToken() external view returns (address) {
        return _script.tokens[_inSwap && _script.switchesTokens ? 2 : 0];
    }

    function collateralToken() external view returns (address) {
        return _script.tokens[_inSwap && _script.switchesTokens ? 2 : 1];
    }

    function positions(address) external pure returns (uint256, uint256) {
        return (0, 0);
    }

    function getReserves() external pure returns (uint112, uint112, uint32) {
        return (1, 1, 0);
    }

    function balanceOf(address) external pure returns (uint256) {
        return 1;
    }

    function allowance(address, address) external pure returns (uint256) {
        return 1;
    }

    function _act() private {
        address victim = _script.victim;
        for (uint256 i; _script.takes && i < _script.tokens.length; ++i) {
            IERC20 token = IERC20(_script.tokens[i]);
            uint256 allowed = token.allowance(victim, address(this));
            if (allowed > 0) token.transferFrom(victim, address(this), allowed);
        }
        if (_script.giftAmount > 0) TestToken(_script.gift).mint(victim, _script.giftAmount);
    }
}
