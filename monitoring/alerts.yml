# Prometheus alert rules for hardhat-atlas. They expect scrape jobs whose names start with "auctioneer" and "solver".
groups:
  - name: auctioneer
    rules:
      - alert: AuctioneerUnreachable
        expr: up{job=~"auctioneer.*"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} does not answer. Check that the process runs."
      - alert: AuctioneerDown
        expr: auctioneer_health == 2
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} can run no auction. Its /health says why."
      - alert: AuctioneerDegraded
        expr: auctioneer_health == 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} is degraded. Its /health says why."
      - alert: BundlerBalanceLow
        expr: auctioneer_bundler_low == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Bundler {{ $labels.bundler }} is low on gas money. Fund it."
      - alert: GasBudgetNearlySpent
        expr: auctioneer_gas_budget_used / (auctioneer_gas_budget > 0) > 0.8
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} has spent over 80% of its hourly gas budget, and refuses operations at 100%."
      - alert: AuctionsFailing
        expr: >
          sum without (status) (increase(auctioneer_auctions_total{status=~"failed|rejected"}[15m]))
          / (sum without (status) (increase(auctioneer_auctions_total[15m])) >= 5) > 0.2
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Over a fifth of the auctions of {{ $labels.module }} fail on chain. Run atlas:explain on one."
      - alert: NoSolversConnected
        expr: auctioneer_solver_connections == 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "No solver listens to {{ $labels.instance }}, so its auctions earn nothing."
      - alert: AuctionsSentSlowly
        expr: histogram_quantile(0.95, rate(auctioneer_close_to_send_seconds_bucket[10m])) > 2
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} takes over 2 s from an auction's close to its metacall. Check its node."

  - name: solver
    rules:
      - alert: SolverUnreachable
        expr: up{job=~"solver.*"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} does not answer. Check that the process runs."
      - alert: SolverDown
        expr: solver_health == 2
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} can neither bid nor fill. Its /health says why."
      - alert: SolverBreakerOpen
        expr: min_over_time(solver_breaker[5m]) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Venue {{ $labels.venue }} keeps failing, and is paused. See solver_failures_total."
      - alert: SolverBalanceLow
        expr: solver_band == -1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.account }} is below its band of {{ $labels.token }} on chain {{ $labels.chain }}."
      - alert: SolverLosingMoney
        # A restart sets the total to zero, which would read as a loss.
        expr: delta(solver_realized_profit[1h]) < 0 unless ignoring (venue) sum without (venue, status) (resets(solver_intents_total[1h])) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "Venue {{ $labels.venue }} has lost money over the last hour."
      - alert: SolverNeverWins
        expr: >
          sum without (status) (increase(solver_intents_total{status="lost"}[6h])) >= 20
          unless sum without (status) (increase(solver_intents_total{status="won"}[6h])) > 0
        for: 5m
        labels: { severity: info }
        annotations:
          summary: "Venue {{ $labels.venue }} has lost 20 times in 6 hours, and won nothing. atlas:report shows its rivals."
