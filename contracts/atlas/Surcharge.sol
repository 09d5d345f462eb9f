// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {IAtlas} from "../interfaces/IAtlas.sol";
import {AtlasErrors} from "../types/AtlasErrors.sol";
import {AtlasEvents} from "../types/AtlasEvents.sol";
import {EscrowHolder} from "./EscrowHolder.sol";
import {GasRules} from "./rules/GasRules.sol";
import {Lock} from "./state/Lock.sol";

/// @notice Atlas's share on top of gas: its rate and its recipient.
abstract contract Surcharge is EscrowHolder {
    /// @inheritdoc IAtlas
    uint256 public constant SCALE = GasRules.SCALE;

    /// @inheritdoc IAtlas
    address public surchargeRecipient;

    /// @inheritdoc IAtlas
    address public pendingSurchargeRecipient;

    uint24 private _rate;

    modifier onlyRecipient() {
        if (msg.sender != surchargeRecipient) revert AtlasErrors.InvalidAccess();
        _;
    }

    constructor(uint256 rate, address recipient) {
        _setRate(rate);
        surchargeRecipient = recipient;
        emit AtlasEvents.SurchargeRecipientTransferred(recipient);
    }

    /// @inheritdoc IAtlas
    function setAtlasSurchargeRate(uint256 newAtlasRate) external onlyRecipient {
        Lock.requireFree();
        _setRate(newAtlasRate);
    }

    /// @inheritdoc IAtlas
    function withdrawSurcharge() external onlyRecipient {
        uint256 amount = _escrow.book.surcharge;
        _escrow.book.surcharge = 0;
        emit AtlasEvents.SurchargeWithdrawn(msg.sender, amount);
        Address.sendValue(payable(msg.sender), amount);
    }

    /// @inheritdoc IAtlas
    function transferSurchargeRecipient(address newRecipient) external onlyRecipient {
        pendingSurchargeRecipient = newRecipient;
        emit AtlasEvents.SurchargeRecipientTransferStarted(msg.sender, newRecipient);
    }

    /// @inheritdoc IAtlas
    function becomeSurchargeRecipient() external {
        if (msg.sender != pendingSurchargeRecipient) revert AtlasErrors.InvalidAccess();
        surchargeRecipient = msg.sender;
        delete pendingSurchargeRecipient;
        emit AtlasEvents.SurchargeRecipientTransferred(msg.sender);
    }

    /// @inheritdoc IAtlas
    function cumulativeSurcharge() external view returns (uint256) {
        return _escrow.book.surcharge;
    }

    /// @inheritdoc IAtlas
    function getAtlasSurchargeRate() public view returns (uint256) {
        return _rate;
    }

    function _setRate(uint256 rate) private {
        if (rate > type(uint24).max) revert AtlasErrors.SurchargeRateTooHigh();
        _rate = uint24(rate);
    }
}
