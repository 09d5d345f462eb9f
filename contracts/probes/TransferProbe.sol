// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {IV2Swaps, IV3Swaps} from "../interfaces/IUniswap.sol";
import {PoolCallbacks} from "../kit/swaps/PoolCallbacks.sol";

/// @notice Borrows a token from a pool and sends it back, to see what its transfers deliver. It lives only inside an
/// `eth_call`, and needs neither funds nor a state override.
contract TransferProbe {
    /// @dev How the holder lends: a V2 flash swap, a V3 swap, V4's `take`, a Balancer V2 flash loan or V3's `sendTo`.
    enum Lender {
        V2,
        V3,
        V4,
        BalancerV2,
        BalancerV3
    }

    Lender private _lender;
    IERC20 private _token;
    uint256 private _amount;

    /// @param sent What the holder sent.
    /// @param arrived What this contract got, and sent back.
    /// @param returned What the holder got.
    error Transfers(uint256 sent, uint256 arrived, uint256 returned);

    /// @notice The lender's callback, under whatever name.
    // solhint-disable-next-line payable-fallback
    fallback() external {
        (IERC20 token, uint256 sent) = (_token, _amount);
        if (_lender == Lender.V3) {
            (int256 amount0, int256 amount1) = abi.decode(msg.data[4:], (int256, int256));
            sent = uint256(-(amount0 < amount1 ? amount0 : amount1));
        } else if (_lender == Lender.V4) {
            _call(msg.sender, abi.encodeWithSignature("take(address,address,uint256)", token, this, sent));
        } else if (_lender == Lender.BalancerV3) {
            _call(msg.sender, abi.encodeWithSignature("sendTo(address,address,uint256)", token, this, sent));
        }
        uint256 arrived = token.balanceOf(address(this));
        uint256 held = token.balanceOf(msg.sender);
        _call(address(token), abi.encodeCall(IERC20.transfer, (msg.sender, arrived)));
        revert Transfers(sent, arrived, token.balanceOf(msg.sender) - held);
    }

    /// @notice Reverts with `Transfers`, unless the holder does not lend.
    function probe(Lender lender, address holder, IERC20 token) external {
        // Little enough to cross few ticks, and enough to show a fee.
        uint256 amount = token.balanceOf(holder) / 10_000 + 1;
        (_lender, _token, _amount) = (lender, token, amount);
        if (lender == Lender.V2) {
            uint256 amount0 = _isToken0(holder, token) ? amount : 0;
            IV2Swaps(holder).swap(amount0, amount - amount0, address(this), "flash");
        } else if (lender == Lender.V3) {
            bool zeroForOne = !_isToken0(holder, token);
            IV3Swaps(holder).swap(
                address(this),
                zeroForOne,
                -int256(amount),
                PoolCallbacks.noPriceLimit(zeroForOne),
                ""
            );
        } else if (lender == Lender.BalancerV2) {
            (IERC20[] memory tokens, uint256[] memory amounts) = (new IERC20[](1), new uint256[](1));
            (tokens[0], amounts[0]) = (token, amount);
            string memory flashLoan = "flashLoan(address,address[],uint256[],bytes)";
            _call(holder, abi.encodeWithSignature(flashLoan, this, tokens, amounts, ""));
        } else {
            _call(holder, abi.encodeWithSignature("unlock(bytes)", "lend"));
        }
    }

    function _isToken0(address pool, IERC20 token) private returns (bool) {
        return abi.decode(_call(pool, abi.encodeWithSignature("token0()")), (IERC20)) == token;
    }

    function _call(address target, bytes memory request) private returns (bytes memory answer) {
        bool ok;
        (ok, answer) = target.call(request);
        if (ok) return answer;
        // Solidity cannot revert with bytes as they are.
        assembly ("memory-safe") {
            revert(add(answer, 32), mload(answer))
        }
    }
}
