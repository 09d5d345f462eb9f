// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {IAtlas} from "../interfaces/IAtlas.sol";
import {AtlasErrors} from "../types/AtlasErrors.sol";
import {AtlasEvents} from "../types/AtlasEvents.sol";
import {EscrowHolder} from "./EscrowHolder.sol";
import {SafeBlockNumber} from "../libraries/SafeBlockNumber.sol";
import {Account} from "./state/BondBook.sol";
import {Lock} from "./state/Lock.sol";

/// @notice Solvers' deposits and bonds. atlETH cannot be transferred.
abstract contract AtlETH is EscrowHolder {
    /// @inheritdoc IAtlas
    uint256 public immutable ESCROW_DURATION;

    constructor(uint256 escrowDuration) {
        if (escrowDuration == 0) revert AtlasErrors.InvalidEscrowDuration();
        ESCROW_DURATION = escrowDuration;
    }

    /// @inheritdoc IAtlas
    function depositAndBond(uint256 amountToBond) external payable {
        deposit();
        bond(amountToBond);
    }

    /// @inheritdoc IAtlas
    function unbond(uint256 amount) external {
        Lock.requireFree();
        _escrow.book.unbond(msg.sender, amount);
        emit AtlasEvents.Unbond(msg.sender, amount, _waitEnd(msg.sender) + 1);
    }

    /// @inheritdoc IAtlas
    function redeem(uint256 amount) external {
        Lock.requireFree();
        if (_isWaiting(msg.sender)) revert AtlasErrors.EscrowLockActive();
        _escrow.book.redeem(msg.sender, amount);
        emit AtlasEvents.Redeem(msg.sender, amount);
    }

    /// @inheritdoc IAtlas
    function withdraw(uint256 amount) external {
        Lock.requireFree();
        uint256 free = _account(msg.sender).free;
        if (amount > free) {
            if (_isWaiting(msg.sender)) revert AtlasErrors.InsufficientBalanceForDeduction(free, amount);
            _escrow.book.redeem(msg.sender, amount - free);
        }
        _escrow.book.burn(msg.sender, amount);
        emit AtlasEvents.Burn(msg.sender, amount);
        Address.sendValue(payable(msg.sender), amount);
    }

    /// @inheritdoc IAtlas
    function accessData(
        address account
    )
        external
        view
        returns (
            uint112 bonded,
            uint32 lastAccessedBlock,
            uint24 auctionWins,
            uint24 auctionFails,
            uint64 totalGasValueUsed
        )
    {
        Account storage entry = _account(account);
        return (entry.bonded, entry.lastActiveBlock, entry.wins, entry.fails, entry.gweiSpent);
    }

    /// @inheritdoc IAtlas
    function accountLastActiveBlock(address account) external view returns (uint256) {
        return _account(account).lastActiveBlock;
    }

    /// @inheritdoc IAtlas
    function unbondingCompleteBlock(address account) external view returns (uint256) {
        return _account(account).lastActiveBlock == 0 ? 0 : _waitEnd(account);
    }

    /// @inheritdoc IAtlas
    function balanceOf(address account) external view returns (uint256) {
        return _account(account).free;
    }

    /// @inheritdoc IAtlas
    function balanceOfBonded(address account) external view returns (uint256) {
        return _account(account).bonded;
    }

    /// @inheritdoc IAtlas
    function balanceOfUnbonding(address account) external view returns (uint256) {
        return _account(account).unbonding;
    }

    /// @inheritdoc IAtlas
    function totalSupply() external view returns (uint256) {
        return _escrow.book.freeSupply;
    }

    /// @inheritdoc IAtlas
    function bondedTotalSupply() external view returns (uint256) {
        return _escrow.book.bondedSupply;
    }

    /// @inheritdoc IAtlas
    function name() external pure returns (string memory) {
        return "Atlas ETH";
    }

    /// @inheritdoc IAtlas
    function symbol() external pure returns (string memory) {
        return "atlETH";
    }

    /// @inheritdoc IAtlas
    function decimals() external pure returns (uint8) {
        return 18;
    }

    /// @inheritdoc IAtlas
    function deposit() public payable {
        _escrow.book.mint(msg.sender, msg.value);
        emit AtlasEvents.Mint(msg.sender, msg.value);
    }

    /// @inheritdoc IAtlas
    function bond(uint256 amount) public {
        _escrow.book.bond(msg.sender, amount);
        emit AtlasEvents.Bond(msg.sender, amount);
    }

    function _account(address owner) private view returns (Account storage) {
        return _escrow.book.accounts[owner];
    }

    function _waitEnd(address owner) private view returns (uint256) {
        return _account(owner).lastActiveBlock + ESCROW_DURATION;
    }

    function _isWaiting(address owner) private view returns (bool) {
        return SafeBlockNumber.get() <= _waitEnd(owner);
    }
}
