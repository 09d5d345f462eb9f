// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {BatchLiquidator} from "hardhat-atlas/contracts/kit/BatchLiquidator.sol";
import {GuardedSolver} from "hardhat-atlas/contracts/kit/GuardedSolver.sol";

/// @notice What the strategy needs of Morpho Blue.
interface IMorphoSolverMorpho {
    struct Market {
        address loanToken;
        address collateralToken;
        address oracle;
        address irm;
        uint256 lltv;
    }

    function accrueInterest(Market memory market) external;

    function liquidate(Market memory market, address borrower, uint256 seize, uint256 shares, bytes memory) external;

    function position(bytes32 id, address borrower) external view returns (uint256, uint256 shares, uint256 collateral);

    /// @dev The first four of its six results.
    function market(bytes32 id) external view returns (uint256, uint256, uint256 borrowed, uint256 shares);
}

/// @notice What the strategy needs of a market's oracle.
interface IMorphoSolverOracle {
    function price() external view returns (uint256);
}

/// @title MorphoSolver
/// @notice Liquidates positions on Morpho Blue straight after the price update that sinks them. It needs no capital:
/// Morpho hands over the collateral first, and is repaid from its sale. The profit ends up in WETH, which pays a native bid.
/// @dev `solverOp.data` is a call to `runSteps`, through `withLimits`. The steps are a `liquidate` for each market, and
/// then a `sellGain` for each collateral that is left over.
contract MorphoSolver is BatchLiquidator {
    /// @notice Positions of one market.
    /// @dev `route` leads from its collateral to its loan token.
    struct Batch {
        IMorphoSolverMorpho morpho;
        IMorphoSolverMorpho.Market market;
        Target[] targets;
        bytes route;
    }

    uint256 private constant WAD = 1e18;
    uint256 private constant PRICE_SCALE = 1e36;
    uint256 private constant VIRTUAL_SHARES = 1e6;

    /// @dev What this contract held of the collateral before the liquidation that is under way.
    uint256 private _collateralBefore;

    /// @param owner_ Withdraws, and chooses the keys that sign bids. Its own key can stay offline.
    constructor(address weth, address atlas, address owner_) GuardedSolver(weth, atlas, owner_) {}

    /// @notice A step: liquidates each target up to its limit. If Morpho refuses them all, it reverts with the last reason.
    function liquidate(Batch memory batch) external onlySelf {
        // Both tokens pass through this contract, so their balances are noted before any arrives. The guards take the
        // approval back when the strategy ends.
        _watch(batch.market.collateralToken);
        _approve(batch.market.loanToken, address(batch.morpho), type(uint256).max);
        batch.morpho.accrueInterest(batch.market);

        bool anyLiquidated;
        bytes memory reason;
        for (uint256 i; i < batch.targets.length; ++i) {
            bool liquidated;
            (liquidated, reason) = _tryToLiquidate(batch, batch.targets[i]);
            if (liquidated) anyLiquidated = true;
            else emit PositionSkipped(batch.targets[i].borrower, reason);
        }
        Address.verifyCallResult(anyLiquidated, reason);
    }

    /// @notice Morpho's callback, once it has sent the collateral. It takes `owed` afterwards.
    /// @dev Morpho calls back only whoever asked.
    function onMorphoLiquidate(uint256 owed, bytes calldata data) external onlyExpectedCallback(address(this)) {
        (address collateral, address loanToken, bytes memory route) = abi.decode(data, (address, address, bytes));

        // Your logic goes here. Move tokens only with `_send` and `_approve`: the guards cannot see a token that leaves
        // in another way.
        _swap(route, collateral, _held(collateral) - _collateralBefore, loanToken, owed);
    }

    function _tryToLiquidate(
        Batch memory batch,
        Target memory target
    ) private expectsCallback(address(batch.morpho)) returns (bool, bytes memory) {
        (uint256 seize, uint256 shares) = _size(batch, target);
        bytes memory data = abi.encode(batch.market.collateralToken, batch.market.loanToken, batch.route);
        _collateralBefore = _held(batch.market.collateralToken);
        data = abi.encodeCall(IMorphoSolverMorpho.liquidate, (batch.market, target.borrower, seize, shares, data));
        return address(batch.morpho).call(data);
    }

    /// @dev Morpho reverts if it is asked for more than a position has, and a borrower can change that until this block.
    /// So this repays shares while the collateral covers them with the bonus, and otherwise seizes all the collateral.
    function _size(Batch memory batch, Target memory target) private view returns (uint256 seize, uint256 shares) {
        bytes32 id = keccak256(abi.encode(batch.market));
        (, shares, seize) = batch.morpho.position(id, target.borrower);
        (, , uint256 borrowed, uint256 allShares) = batch.morpho.market(id);
        (borrowed, allShares) = (borrowed + 1, allShares + VIRTUAL_SHARES);
        if (target.limit < (shares * borrowed) / allShares) shares = (target.limit * allShares) / borrowed;

        uint256 bonus = Math.min(1.15e18, (WAD * WAD) / (WAD - (0.3e18 * (WAD - batch.market.lltv)) / WAD));
        uint256 worth = (((shares * borrowed) / allShares) * bonus) / WAD;
        if ((worth * PRICE_SCALE) / IMorphoSolverOracle(batch.market.oracle).price() > seize) shares = 0;
        else seize = 0;
    }
}
