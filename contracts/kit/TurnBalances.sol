// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {Funds} from "./Funds.sol";

/// @notice Wrapping and unwrapping of the native token.
interface IWrappedNative {
    function deposit() external payable;

    function withdraw(uint256 amount) external;
}

/// @notice Keeps a solver's balances from falling in a turn, and its approvals from outliving one.
/// @dev A contract cannot list the tokens that it holds. So a strategy moves tokens only with `_send` and `_approve`,
/// which note each token's balance for the check at the end. Address zero stands for the native token.
/// A turn goes from Closed to Open, where the strategy runs, to Settling, where the bid is paid, and back to Closed.
abstract contract TurnBalances {
    enum Stage {
        Closed,
        Open,
        Settling
    }

    struct Turn {
        Stage stage;
        uint8 tokenCount;
        uint8 approvalCount;
        uint112 native;
        uint112 wrapped;
    }

    struct OpeningBalance {
        address token;
        uint256 amount;
    }

    struct OpenApproval {
        address token;
        address spender;
    }

    /// @notice The wrapped native token.
    address public immutable WETH_ADDRESS;

    // Paris has no transient storage. Old entries stay, since Atlas passes on no refund and a used slot is cheaper.
    Turn private _turn;
    mapping(uint256 index => OpeningBalance) private _openings;
    mapping(uint256 index => OpenApproval) private _approvals;

    error NotInATurn();
    error MadeALoss(address token, uint256 amount);

    constructor(address weth) {
        WETH_ADDRESS = weth;
    }

    /// @notice Takes the native token. It is empty because WETH pays out with 2,300 gas.
    receive() external payable {}

    /// @notice Notes the balance under which `token` may not end the turn, unless that is noted already.
    /// @dev Call it before the strategy receives a token that it will pass on, or what arrived cannot be spent.
    /// The native token, WETH and the bid token are always watched.
    function _watch(address token) internal {
        if (_turn.stage != Stage.Open) revert NotInATurn();
        if (_isEther(token) || _indexOf(token) < _turn.tokenCount) return;
        _openings[_turn.tokenCount++] = OpeningBalance(token, _held(token));
    }

    /// @notice Sends a token, and watches it.
    function _send(address token, address to, uint256 amount) internal {
        _watch(token);
        Funds.send(token, to, amount);
    }

    /// @notice Approves a token until the strategy ends, and watches it.
    function _approve(address token, address spender, uint256 amount) internal {
        _watch(token);
        _approvals[_turn.approvalCount++] = OpenApproval(token, spender);
        SafeERC20.forceApprove(IERC20(token), spender, amount);
    }

    /// @notice Turns the native token into WETH.
    function _wrap(uint256 amount) internal {
        if (amount > 0) IWrappedNative(WETH_ADDRESS).deposit{value: amount}();
    }

    /// @notice Turns WETH into the native token.
    function _unwrap(uint256 amount) internal {
        if (amount > 0) IWrappedNative(WETH_ADDRESS).withdraw(amount);
    }

    /// @dev Does nothing in a turn that is open already. `loan` is the part of the native balance that goes back.
    function _openTurn(uint256 loan) internal {
        if (_turn.stage != Stage.Closed) return;
        uint112 native = SafeCast.toUint112(address(this).balance - loan);
        _turn = Turn(Stage.Open, 0, 0, native, SafeCast.toUint112(_held(WETH_ADDRESS)));
    }

    /// @dev Counts `amount` of a watched token, which arrived before the turn opened, as a gain of the turn.
    function _countAsGain(address token, uint256 amount) internal {
        if (token == address(0)) _turn.native -= SafeCast.toUint112(amount);
        else if (token == WETH_ADDRESS) _turn.wrapped -= SafeCast.toUint112(amount);
        else _openings[_indexOf(token)].amount -= amount;
    }

    /// @dev Revokes the approvals. A hostile token can run code meanwhile, so read balances only after this.
    function _endStrategy() internal {
        _turn.stage = Stage.Settling;
        for (uint256 i; i < _turn.approvalCount; ++i) {
            (IERC20 token, address spender) = (IERC20(_approvals[i].token), _approvals[i].spender);
            if (token.allowance(address(this), spender) != 0) SafeERC20.forceApprove(token, spender, 0);
        }
    }

    /// @dev Wraps or unwraps so that both payments can be made, and neither balance falls while the other has grown.
    function _prepareEther(uint256 nativeDue, uint256 wrappedDue) internal {
        (uint256 native, uint256 wrapped) = (address(this).balance, _held(WETH_ADDRESS));
        if (native + wrapped < nativeDue + wrappedDue) {
            revert MadeALoss(address(0), _turn.native + nativeDue + _turn.wrapped + wrappedDue - native - wrapped);
        }
        _unwrap(_toConvert(native, _turn.native, nativeDue, _excess(wrapped, _turn.wrapped + wrappedDue)));
        _wrap(_toConvert(wrapped, _turn.wrapped, wrappedDue, _excess(native, _turn.native + nativeDue)));
    }

    /// @dev Compares every watched balance with its opening one.
    function _closeTurn() internal {
        _checkBalance(address(0), _turn.native);
        _checkBalance(WETH_ADDRESS, _turn.wrapped);
        for (uint256 i; i < _turn.tokenCount; ++i) _checkBalance(_openings[i].token, _openings[i].amount);
        _turn.stage = Stage.Closed;
    }

    /// @dev Decides on a balance that ends the turn `amount` lower.
    function _onOutflow(address token, uint256 amount) internal virtual {
        revert MadeALoss(token, amount);
    }

    /// @notice How much a watched token's balance has grown in this turn. Zero for any other token.
    function _gain(address token) internal view returns (uint256) {
        if (_isEther(token)) return _excess(_held(token), token == address(0) ? _turn.native : _turn.wrapped);
        uint256 index = _indexOf(token);
        return index < _turn.tokenCount ? _excess(_held(token), _openings[index].amount) : 0;
    }

    /// @dev As `_gain`, but the native token and WETH count as one, without the `loan` that is still to go back.
    function _profit(address token, uint256 loan) internal view returns (uint256) {
        if (!_isEther(token)) return _gain(token);
        return _excess(address(this).balance + _held(WETH_ADDRESS), loan + _turn.native + _turn.wrapped);
    }

    /// @notice This contract's balance of a token.
    function _held(address token) internal view returns (uint256) {
        return Funds.held(token);
    }

    /// @dev Whether `token` is the native token or WETH.
    function _isEther(address token) internal view returns (bool) {
        return token == address(0) || token == WETH_ADDRESS;
    }

    /// @dev `a - b`, or zero if that is negative.
    function _excess(uint256 a, uint256 b) internal pure returns (uint256) {
        return a > b ? a - b : 0;
    }

    function _checkBalance(address token, uint256 opening) private {
        uint256 held = _held(token);
        if (held < opening) _onOutflow(token, opening - held);
    }

    /// @dev `tokenCount` if the token is not watched.
    function _indexOf(address token) private view returns (uint256 index) {
        uint256 count = _turn.tokenCount;
        while (index < count && _openings[index].token != token) ++index;
    }

    /// @dev What one form of ether takes from the other: enough to pay `due`, and from `spare` to end at `opening`.
    function _toConvert(uint256 held, uint256 opening, uint256 due, uint256 spare) private pure returns (uint256) {
        return Math.max(_excess(due, held), Math.min(_excess(opening + due, held), spare));
    }
}
