// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {PermitToken} from "./PermitToken.sol";

/// @notice A test token that departs from ERC-20 as widely used tokens do. Anyone can mint it and change its settings.
contract NonstandardToken is PermitToken {
    struct Kinds {
        bool noReturn; // as USDT: no return values, and an allowance changes only from or to zero
        bool fee; // the recipient gets the amount less a fee, which is burnt
        bool rounding; // as stETH can: the recipient gets one unit less
        bool blocklist; // as USDC: a blocked account can neither send nor receive
    }

    uint256 private constant BASIS_POINTS = 10_000;

    bool private immutable NO_RETURN;
    bool private immutable FEE;
    bool private immutable ROUNDING;
    bool private immutable BLOCKLIST;

    /// @notice The fee on a transfer, in basis points.
    uint256 public feeBps;

    /// @notice Whether an account is on the blocklist.
    mapping(address account => bool) public blocked;

    error AccountBlocked(address account);
    error AllowanceNotZero(address spender);
    error FeeTooHigh(uint256 feeBps);
    error WrongKind(string needed);

    constructor(
        string memory name_,
        string memory symbol_,
        uint8 decimals_,
        Kinds memory kinds
    ) PermitToken(name_, symbol_, decimals_) {
        (NO_RETURN, FEE, ROUNDING, BLOCKLIST) = (kinds.noReturn, kinds.fee, kinds.rounding, kinds.blocklist);
        feeBps = kinds.fee ? 100 : 0;
    }

    /// @notice Sets the fee of a token of the kind "fee", which starts at 1%.
    function setFeeBps(uint256 newFeeBps) external {
        if (!FEE) revert WrongKind("fee");
        if (newFeeBps > BASIS_POINTS) revert FeeTooHigh(newFeeBps);
        feeBps = newFeeBps;
    }

    /// @notice Blocks an account of a token of the kind "blocklist", or lifts the block.
    function setBlocked(address account, bool isBlocked) external {
        if (!BLOCKLIST) revert WrongKind("blocklist");
        blocked[account] = isBlocked;
    }

    /// @notice Sets an allowance.
    function approve(address spender, uint256 amount) public override returns (bool) {
        if (NO_RETURN && amount != 0 && allowance(msg.sender, spender) != 0) revert AllowanceNotZero(spender);
        return _answer(super.approve(spender, amount));
    }

    /// @notice Moves the caller's tokens.
    function transfer(address to, uint256 amount) public override returns (bool) {
        return _answer(super.transfer(to, amount));
    }

    /// @notice Moves tokens that the caller may spend.
    function transferFrom(address from, address to, uint256 amount) public override returns (bool) {
        return _answer(super.transferFrom(from, to, amount));
    }

    function _update(address from, address to, uint256 amount) internal override {
        if (BLOCKLIST && blocked[from]) revert AccountBlocked(from);
        if (BLOCKLIST && blocked[to]) revert AccountBlocked(to);
        uint256 lost = from == address(0) ? 0 : _lostInTransfer(amount);
        if (lost != 0) super._update(from, address(0), lost);
        super._update(from, to, amount - lost);
    }

    function _lostInTransfer(uint256 amount) private view returns (uint256 lost) {
        if (FEE) lost = (amount * feeBps) / BASIS_POINTS;
        if (ROUNDING && amount - lost > 1) ++lost;
    }

    function _answer(bool success) private view returns (bool) {
        if (NO_RETURN) {
            // Solidity cannot end a function that is declared to return a value without one.
            assembly {
                return(0, 0)
            }
        }
        return success;
    }
}
