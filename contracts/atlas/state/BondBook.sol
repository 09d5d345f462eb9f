// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {SafeBlockNumber} from "../../libraries/SafeBlockNumber.sol";

/// @notice One account's atlETH and its record as a solver.
struct Account {
    uint112 free;
    uint112 unbonding;
    uint112 bonded;
    uint32 lastActiveBlock;
    uint24 wins;
    uint24 fails;
    uint64 gweiSpent;
}

/// @notice Everything that Atlas owes. Its balance always covers the three totals.
struct Book {
    mapping(address owner => Account) accounts;
    uint256 freeSupply;
    uint256 bondedSupply; // unbonding included
    uint256 surcharge;
}

using BondBook for Book global;

/// @notice Moves atlETH between its three states, keeping the totals right. An overdraft is an arithmetic panic.
library BondBook {
    using SafeCast for uint256;

    /// @notice Adds free atlETH.
    function mint(Book storage book, address owner, uint256 amount) internal {
        book.accounts[owner].free += amount.toUint112();
        book.freeSupply += amount;
    }

    /// @notice Removes free atlETH.
    function burn(Book storage book, address owner, uint256 amount) internal {
        book.accounts[owner].free -= amount.toUint112();
        book.freeSupply -= amount;
    }

    /// @notice Free to bonded.
    function bond(Book storage book, address owner, uint256 amount) internal {
        burn(book, owner, amount);
        credit(book, owner, amount);
    }

    /// @notice Bonded to unbonding. Restarts the owner's wait.
    function unbond(Book storage book, address owner, uint256 amount) internal {
        Account storage account = book.accounts[owner];
        account.bonded -= amount.toUint112();
        account.unbonding += uint112(amount);
        account.lastActiveBlock = SafeBlockNumber.get().toUint32();
    }

    /// @notice Unbonding to free. The caller checks the wait.
    function redeem(Book storage book, address owner, uint256 amount) internal {
        book.accounts[owner].unbonding -= amount.toUint112();
        book.bondedSupply -= amount;
        mint(book, owner, amount);
    }

    /// @notice Adds to a bond.
    function credit(Book storage book, address owner, uint256 amount) internal {
        book.accounts[owner].bonded += amount.toUint112();
        book.bondedSupply += amount;
    }

    /// @notice Takes as much of `amount` as the bond and then the unbonding balance hold, and marks the owner active.
    function charge(Book storage book, address owner, uint256 amount) internal returns (uint256 collected) {
        Account storage account = book.accounts[owner];
        collected = Math.min(amount, account.bonded);
        account.bonded -= uint112(collected);
        if (collected < amount) {
            uint256 rest = Math.min(amount - collected, account.unbonding);
            account.unbonding -= uint112(rest);
            collected += rest;
        }
        account.lastActiveBlock = SafeBlockNumber.get().toUint32();
        book.bondedSupply -= collected;
    }

    /// @notice Adds a turn that cost `cost` wei to the owner's record.
    function recordTurn(Book storage book, address owner, bool won, uint256 cost) internal {
        Account storage account = book.accounts[owner];
        // A statistic that wraps is better than an account that makes every metacall revert.
        unchecked {
            if (won) ++account.wins;
            else ++account.fails;
            account.gweiSpent += uint64(cost / 1 gwei);
        }
    }
}
