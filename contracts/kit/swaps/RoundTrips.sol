// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {PoolSwap} from "./PoolSwap.sol";
import {RouteHop} from "./RouteCodec.sol";
import {RouteHops} from "./RouteHops.sol";

/// @notice Finds the input at which a route that ends where it starts earns the most.
/// @dev Through constant-product pools, and through V3 pools between two ticks, input over output is a straight line in
/// the input. So two quotes give the best input, and other pools take a few more. Profit has one peak, so the quotes on
/// each side of the best one bound the search, which halves that range whenever the line points outside it.
library RoundTrips {
    uint256 private constant ONE = 1e18;
    /// The first quote is for this fraction of the limit.
    uint256 private constant STRIDE = 64;
    /// An input within this fraction of the best one gives up about its square of the profit.
    uint256 private constant CLOSE = 64;

    struct Point {
        uint256 input;
        uint256 output;
    }

    /// @param other The point, besides the best, that the line goes through.
    /// @param low The best input lies above it, and below `high`.
    struct Search {
        Point best;
        Point other;
        uint256 low;
        uint256 high;
    }

    function size(
        RouteHop[] memory hops,
        uint256 maxIn,
        uint256 maxQuotes,
        function(PoolSwap memory) internal returns (uint256) run
    ) internal returns (uint256 amountIn, uint256 profit) {
        maxIn = Math.min(maxIn, type(uint120).max);
        Search memory search;
        search.high = maxIn + 1;
        uint256 input = Math.ceilDiv(maxIn, STRIDE);
        uint256 quoteGas;
        for (uint256 i; i < maxQuotes && input > 0; ++i) {
            if (gasleft() < (3 * quoteGas) / 2) {
                // The first two inputs are only guesses, so the line through them is better than either.
                if (i == 2 && _pays(search.best)) return (input, search.best.output - search.best.input);
                break;
            }
            quoteGas = gasleft();
            _record(search, Point(input, Math.min(RouteHops.quote(hops, input, run), type(uint128).max)));
            input = _next(search, maxIn);
            quoteGas -= gasleft();
        }
        if (_pays(search.best)) return (search.best.input, search.best.output - search.best.input);
    }

    function _record(Search memory search, Point memory point) private pure {
        Point memory best = search.best;
        bool better = point.output > 0 && (best.input == 0 || point.output + best.input > best.output + point.input);
        if (better) (search.best, point) = (point, best);
        if (point.output > 0) search.other = point;
        if (point.input == 0) return;
        if (point.input < search.best.input) search.low = point.input;
        else search.high = point.input;
    }

    /// @return The next input to quote, or zero to stop.
    function _next(Search memory search, uint256 maxIn) private pure returns (uint256) {
        uint256 best = search.best.input;
        if (best == 0) return search.high / STRIDE;
        if (search.other.input == 0) {
            if (!_pays(search.best)) return best / STRIDE;
            return best == maxIn ? 0 : Math.min(best * 8, (best + search.high) / 2);
        }
        uint256 peak = Math.min(_peak(search.best, search.other), maxIn);
        if (peak == 0 && !_pays(search.best)) return 0;
        if (peak > search.low && peak < search.high) return _isClose(peak, best) ? 0 : peak;
        uint256 bound = search.high - best > best - search.low ? search.high : search.low;
        return _isClose(bound, best) ? 0 : (best + bound) / 2;
    }

    /// @dev Where input / output = a + b * input, profit peaks at (sqrt(a) - a) / b. Zero if no input pays.
    function _peak(Point memory p, Point memory q) private pure returns (uint256) {
        if (p.input > q.input) (p, q) = (q, p);
        uint256 price = (p.input * ONE) / p.output;
        uint256 further = (q.input * ONE) / q.output;
        if (further <= price) return further < ONE ? type(uint256).max : 0;
        if (further > type(uint128).max) return 0;
        uint256 drop = ((further - price) * p.input) / (q.input - p.input);
        // The price bends too sharply for a line, as a stable pool's does near its end.
        if (drop >= price) return p.input / 2;
        uint256 a = price - drop;
        if (a >= ONE) return 0;
        return ((Math.sqrt(a * ONE) - a) * (q.input - p.input)) / (further - price);
    }

    function _pays(Point memory point) private pure returns (bool) {
        return point.output > point.input;
    }

    function _isClose(uint256 input, uint256 best) private pure returns (bool) {
        return (input > best ? input - best : best - input) <= best / CLOSE + 1;
    }
}
