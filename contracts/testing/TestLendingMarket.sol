// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20Metadata} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Metadata.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {TestPriceFeed} from "./TestPriceFeed.sol";

/// @notice Lends one token against another, without interest, for tests of liquidations.
/// @dev A position is liquidated whole, once its debt is above 80% of its collateral's worth, for a bonus of 10%.
contract TestLendingMarket {
    using SafeERC20 for IERC20Metadata;

    struct Position {
        uint256 collateral;
        uint256 debt;
    }

    uint256 private constant THRESHOLD_PERCENT = 80;
    uint256 private constant BONUS_PERCENT = 10;

    /// @notice What borrowers lock up.
    IERC20Metadata public immutable collateralToken;

    /// @notice What they borrow.
    IERC20Metadata public immutable debtToken;

    /// @notice The price of one whole collateral token, in whole debt tokens.
    TestPriceFeed public immutable feed;

    /// @notice Each borrower's position.
    mapping(address borrower => Position position) public positions;

    event Borrowed(address indexed borrower, uint256 collateral, uint256 debt);
    event Liquidated(address indexed borrower, address indexed liquidator, uint256 repaid, uint256 seized);

    error NotEnoughCollateral();
    error PositionIsHealthy(address borrower);

    constructor(IERC20Metadata collateralToken_, IERC20Metadata debtToken_, TestPriceFeed feed_) {
        (collateralToken, debtToken, feed) = (collateralToken_, debtToken_, feed_);
    }

    /// @notice Locks up the caller's collateral, on its approval, and lends to it.
    function borrow(uint256 collateral, uint256 debt) external {
        positions[msg.sender].collateral += collateral;
        positions[msg.sender].debt += debt;
        if (isLiquidatable(msg.sender)) revert NotEnoughCollateral();
        emit Borrowed(msg.sender, collateral, debt);
        collateralToken.safeTransferFrom(msg.sender, address(this), collateral);
        debtToken.safeTransfer(msg.sender, debt);
    }

    /// @notice Takes the whole debt from the caller, on its approval, and pays it in collateral with the bonus.
    function liquidate(address borrower) external returns (uint256 seized) {
        if (!isLiquidatable(borrower)) revert PositionIsHealthy(borrower);
        (uint256 collateral, uint256 debt) = (positions[borrower].collateral, positions[borrower].debt);
        (uint256 price, uint256 scale) = _price();
        seized = collateral;
        if (price > 0) seized = Math.min(seized, Math.mulDiv(debt * (100 + BONUS_PERCENT), scale, price * 100));
        positions[borrower] = Position(collateral - seized, 0);
        emit Liquidated(borrower, msg.sender, debt, seized);
        debtToken.safeTransferFrom(msg.sender, address(this), debt);
        collateralToken.safeTransfer(msg.sender, seized);
    }

    /// @notice Whether `liquidate` would work at the feed's price.
    function isLiquidatable(address borrower) public view returns (bool) {
        (uint256 price, uint256 scale) = _price();
        Position memory position = positions[borrower];
        return position.debt * 100 > Math.mulDiv(position.collateral * THRESHOLD_PERCENT, price, scale);
    }

    /// @dev One unit of collateral is worth `price / scale` units of debt.
    function _price() private view returns (uint256 price, uint256 scale) {
        price = SafeCast.toUint256(feed.latestAnswer()) * 10 ** debtToken.decimals();
        scale = 10 ** (uint256(feed.decimals()) + collateralToken.decimals());
    }
}
