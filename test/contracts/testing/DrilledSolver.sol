// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SolverBase} from "../../../contracts/solver/SolverBase.sol";
import {TestPool} from "../../../contracts/testing/TestPool.sol";

/// @notice Borrows WETH's partner token from one pool, sells it on another, and repays in WETH. One quirk drops one guard.
contract DrilledSolver is SolverBase {
    enum Quirk {
        None,
        OpenStrategy,
        OpenCallback,
        IgnoresInitiator,
        NoProfitCheck,
        AnySigner,
        LeavesApproval
    }

    Quirk private immutable QUIRK;
    TestPool private immutable LENDER;
    TestPool private immutable MARKET;
    IERC20 private immutable TOKEN;

    constructor(
        address weth,
        address atlas,
        Quirk quirk,
        TestPool lender,
        TestPool market,
        IERC20 token
    ) SolverBase(weth, atlas, msg.sender) {
        (QUIRK, LENDER, MARKET, TOKEN) = (quirk, lender, market, token);
    }

    receive() external payable {}

    function atlasSolverCall(
        address from,
        address environment,
        address bidToken,
        uint256 bidAmount,
        bytes calldata data,
        bytes calldata
    )
        external
        payable
        override
        safetyFirst(environment, QUIRK == Quirk.AnySigner ? _owner : from)
        payBids(environment, bidToken, bidAmount)
    {
        uint256 before = IERC20(WETH_ADDRESS).balanceOf(address(this));
        (bool ok, ) = address(this).call(data);
        require(ok);
        require(QUIRK == Quirk.NoProfitCheck || IERC20(WETH_ADDRESS).balanceOf(address(this)) >= before + bidAmount);
    }

    function solve(uint256 amount) external {
        require(QUIRK == Quirk.OpenStrategy || msg.sender == address(this));
        if (QUIRK == Quirk.LeavesApproval) TOKEN.approve(address(MARKET), 5);
        (uint256 held, uint256 other) = _reserves(LENDER);
        _takeOut(LENDER, TOKEN, amount, abi.encode((other * amount * 1000) / ((held - amount) * 997) + 1));
    }

    function uniswapV2Call(address initiator, uint256 amount0, uint256 amount1, bytes calldata data) external {
        require(QUIRK == Quirk.OpenCallback || msg.sender == address(LENDER));
        require(QUIRK == Quirk.OpenCallback || QUIRK == Quirk.IgnoresInitiator || initiator == address(this));
        uint256 amount = amount0 + amount1;
        (uint256 held, uint256 other) = _reserves(MARKET);
        TOKEN.transfer(address(MARKET), amount);
        _takeOut(MARKET, IERC20(WETH_ADDRESS), (other * amount * 997) / (held * 1000 + amount * 997), "");
        IERC20(WETH_ADDRESS).transfer(address(LENDER), abi.decode(data, (uint256)));
    }

    function _takeOut(TestPool pool, IERC20 token, uint256 amount, bytes memory data) private {
        bool first = pool.token0() == token;
        pool.swap(first ? amount : 0, first ? 0 : amount, address(this), data);
    }

    function _reserves(TestPool pool) private view returns (uint256 ofToken, uint256 ofWeth) {
        (uint256 reserve0, uint256 reserve1, ) = pool.getReserves();
        return pool.token0() == TOKEN ? (reserve0, reserve1) : (reserve1, reserve0);
    }
}
