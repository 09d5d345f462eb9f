# For `promtool test rules`. Each rule gets a series that must fire it, and one close by that must not.
rule_files: [../../monitoring/alerts.yml]
evaluation_interval: 1m
tests:
  - name: each auctioneer rule
    interval: 1m
    input_series:
      - { series: 'up{job="auctioneer",instance="bad"}', values: 0x40 }
      - { series: 'up{job="auctioneer",instance="good"}', values: 1x38 0 0 }
      - { series: 'up{job="database",instance="good"}', values: 0x40 }
      - { series: 'auctioneer_health{instance="bad"}', values: 2x40 }
      - { series: 'auctioneer_health{instance="poor"}', values: 1x40 }
      - { series: 'auctioneer_health{instance="good"}', values: 0x35 1x4 }
      - { series: 'auctioneer_bundler_low{instance="bad"}', values: 1x40 }
      - { series: 'auctioneer_bundler_low{instance="good"}', values: 0x40 }
      - { series: 'auctioneer_gas_budget{instance="bad"}', values: 1x40 }
      - { series: 'auctioneer_gas_budget_used{instance="bad"}', values: 0.9x40 }
      - { series: 'auctioneer_gas_budget{instance="good"}', values: 1x40 }
      - { series: 'auctioneer_gas_budget_used{instance="good"}', values: 0.7x40 }
      - { series: 'auctioneer_auctions_total{instance="bad",status="won"}', values: 0+2x40 }
      - { series: 'auctioneer_auctions_total{instance="bad",status="failed"}', values: 0+1x40 }
      - { series: 'auctioneer_auctions_total{instance="good",status="won"}', values: 0+9x40 }
      - { series: 'auctioneer_auctions_total{instance="good",status="failed"}', values: 0+1x40 }
      - { series: 'auctioneer_auctions_total{instance="quiet",status="failed"}', values: 0x30 1x9 }
      - { series: 'auctioneer_solver_connections{instance="bad"}', values: 0x40 }
      - { series: 'auctioneer_solver_connections{instance="good"}', values: 3x35 0x4 }
      - { series: 'auctioneer_close_to_send_seconds_bucket{instance="bad",le="2.5"}', values: 0+1x40 }
      - { series: 'auctioneer_close_to_send_seconds_bucket{instance="bad",le="+Inf"}', values: 0+2x40 }
      - { series: 'auctioneer_close_to_send_seconds_bucket{instance="good",le="0.5"}', values: 0+2x40 }
      - { series: 'auctioneer_close_to_send_seconds_bucket{instance="good",le="+Inf"}', values: 0+2x40 }
    promql_expr_test:
      - expr: count by (alertname, instance) (ALERTS{alertstate="firing"})
        eval_time: 40m
        exp_samples:
          - { labels: '{alertname="AuctioneerUnreachable",instance="bad"}', value: 1 }
          - { labels: '{alertname="AuctioneerDown",instance="bad"}', value: 1 }
          - { labels: '{alertname="AuctioneerDegraded",instance="poor"}', value: 1 }
          - { labels: '{alertname="BundlerBalanceLow",instance="bad"}', value: 1 }
          - { labels: '{alertname="GasBudgetNearlySpent",instance="bad"}', value: 1 }
          - { labels: '{alertname="AuctionsFailing",instance="bad"}', value: 1 }
          - { labels: '{alertname="NoSolversConnected",instance="bad"}', value: 1 }
          - { labels: '{alertname="AuctionsSentSlowly",instance="bad"}', value: 1 }

  - name: each solver rule
    interval: 1m
    input_series:
      - { series: 'up{job="solver-base",instance="bad"}', values: 0x40 }
      - { series: 'up{job="solver-base",instance="good"}', values: 1x40 }
      - { series: 'solver_health{instance="bad"}', values: 2x40 }
      - { series: 'solver_health{instance="good"}', values: 1x40 }
      - { series: 'solver_breaker{instance="bad"}', values: 2x20 1 2x18 }
      - { series: 'solver_breaker{instance="good"}', values: 0x36 2x3 }
      - { series: 'solver_band{instance="bad"}', values: -1x40 }
      - { series: 'solver_band{instance="good"}', values: 1x40 }
      - { series: 'solver_realized_profit{instance="bad",venue="atlas"}', values: 50-1x40 }
      - { series: 'solver_realized_profit{instance="good",venue="atlas"}', values: 0+1x40 }
      - { series: 'solver_realized_profit{instance="restarted",venue="atlas"}', values: 50x9 1x30 }
      - { series: 'solver_intents_total{instance="restarted",venue="atlas",status="won"}', values: 50x9 1x30 }
      - { series: 'solver_intents_total{instance="bad",venue="atlas",status="lost"}', values: 0+1x40 }
      - { series: 'solver_intents_total{instance="good",venue="atlas",status="lost"}', values: 0+1x40 }
      - { series: 'solver_intents_total{instance="good",venue="atlas",status="won"}', values: 1x19 2x20 }
    promql_expr_test:
      - expr: count by (alertname, instance) (ALERTS{alertstate="firing"})
        eval_time: 40m
        exp_samples:
          - { labels: '{alertname="SolverUnreachable",instance="bad"}', value: 1 }
          - { labels: '{alertname="SolverDown",instance="bad"}', value: 1 }
          - { labels: '{alertname="SolverBreakerOpen",instance="bad"}', value: 1 }
          - { labels: '{alertname="SolverBalanceLow",instance="bad"}', value: 1 }
          - { labels: '{alertname="SolverLosingMoney",instance="bad"}', value: 1 }
          - { labels: '{alertname="SolverNeverWins",instance="bad"}', value: 1 }
