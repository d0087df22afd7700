# SPDX-License-Identifier: GPL-2.0-or-later
# Prometheus rules for frr-te-metrics. `show mpls-te` on the router names the cause of each.
groups:
  - name: frr-te
    rules:
      - alert: MplsTeSilent
        expr: time() - mplste_collected_timestamp_seconds > 300
        labels: {severity: critical}
        annotations:
          summary: "mplsted on {{ $labels.instance }} has not answered for 5 minutes"
      - alert: MplsTeBroken
        expr: mplste_condition{kind="setup"}
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The kernel, zebra or the IGP stops TE on {{ $labels.instance }}"
      - alert: MplsTeTunnelDown
        expr: mplste_condition{kind="tunnel-down"}
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "Tunnel {{ $labels.subject }} of {{ $labels.instance }} is down"
      - alert: MplsTeLinkWithoutTe
        expr: mplste_condition{kind="link-without-te"}
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.subject }} of {{ $labels.instance }} has a neighbour but no TE"
      - alert: MplsTeTunnelUnprotected
        expr: mplste_condition{kind="tunnel-unprotected"}
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Tunnel {{ $labels.subject }} of {{ $labels.instance }} lacks protection"
      - alert: MplsTeLinkOverloaded
        expr: mplste_condition{kind="link-overloaded"}
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.subject }} of {{ $labels.instance }} is overloaded"
      - alert: MplsTeLocalRepair
        expr: mplste_condition{kind="local-repair"}
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "LSPs stay on the bypass of {{ $labels.subject }} on {{ $labels.instance }}"
      - alert: MplsTeNeighborDown
        expr: mplste_condition{kind="neighbor-down"}
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "RSVP neighbour {{ $labels.subject }} of {{ $labels.instance }} does not answer"
