name: 'congestion'
topology:
  defaults:
    kind: linux
    image: frr-te:0.2.0
  nodes:
    'west1':
      binds:
        - daemons:/etc/frr/daemons
        - west1.conf:/etc/frr/frr.conf
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10000000bit burst 32k latency 50ms
    'core1':
      binds:
        - daemons:/etc/frr/daemons
        - core1.conf:/etc/frr/frr.conf
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth2 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth3 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth4 root tbf rate 10000000bit burst 32k latency 50ms
    'west2':
      binds:
        - daemons:/etc/frr/daemons
        - west2.conf:/etc/frr/frr.conf
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10000000bit burst 32k latency 50ms
    'east':
      binds:
        - daemons:/etc/frr/daemons
        - east.conf:/etc/frr/frr.conf
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth2 root tbf rate 10000000bit burst 32k latency 50ms
    'core2':
      binds:
        - daemons:/etc/frr/daemons
        - core2.conf:/etc/frr/frr.conf
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth2 root tbf rate 10000000bit burst 32k latency 50ms
  links:
    - endpoints: ["west1:eth1", "core1:eth1"]
    - endpoints: ["west2:eth1", "core1:eth2"]
    - endpoints: ["core1:eth3", "east:eth1"]
    - endpoints: ["core1:eth4", "core2:eth1"]
    - endpoints: ["core2:eth2", "east:eth2"]
