name: 'abilene'
topology:
  defaults:
    kind: linux
    image: frr-te:0.2.0
  nodes:
    'Seattle':
      binds:
        - daemons:/etc/frr/daemons
        - Seattle.conf:/etc/frr/frr.conf
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth2 root tbf rate 10000000bit burst 32k latency 50ms
    'Sunnyvale':
      binds:
        - daemons:/etc/frr/daemons
        - Sunnyvale.conf:/etc/frr/frr.conf
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth2 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth3 root tbf rate 10000000bit burst 32k latency 50ms
    'Denver':
      binds:
        - daemons:/etc/frr/daemons
        - Denver.conf:/etc/frr/frr.conf
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth2 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth3 root tbf rate 10000000bit burst 32k latency 50ms
    'Los-Angeles':
      binds:
        - daemons:/etc/frr/daemons
        - Los-Angeles.conf:/etc/frr/frr.conf
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth2 root tbf rate 10000000bit burst 32k latency 50ms
    'Houston':
      binds:
        - daemons:/etc/frr/daemons
        - Houston.conf:/etc/frr/frr.conf
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth2 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth3 root tbf rate 10000000bit burst 32k latency 50ms
    'Kansas-City':
      binds:
        - daemons:/etc/frr/daemons
        - Kansas-City.conf:/etc/frr/frr.conf
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth2 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth3 root tbf rate 10000000bit burst 32k latency 50ms
    'Indianapolis':
      binds:
        - daemons:/etc/frr/daemons
        - Indianapolis.conf:/etc/frr/frr.conf
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth2 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth3 root tbf rate 10000000bit burst 32k latency 50ms
    'Atlanta':
      binds:
        - daemons:/etc/frr/daemons
        - Atlanta.conf:/etc/frr/frr.conf
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth2 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth3 root tbf rate 10000000bit burst 32k latency 50ms
    'Chicago':
      binds:
        - daemons:/etc/frr/daemons
        - Chicago.conf:/etc/frr/frr.conf
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth2 root tbf rate 10000000bit burst 32k latency 50ms
    'New-York':
      binds:
        - daemons:/etc/frr/daemons
        - New-York.conf:/etc/frr/frr.conf
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth2 root tbf rate 10000000bit burst 32k latency 50ms
    'Washington':
      binds:
        - daemons:/etc/frr/daemons
        - Washington.conf:/etc/frr/frr.conf
      exec:
        - tc qdisc replace dev eth1 root tbf rate 10000000bit burst 32k latency 50ms
        - tc qdisc replace dev eth2 root tbf rate 10000000bit burst 32k latency 50ms
  links:
    - endpoints: ["Seattle:eth1", "Sunnyvale:eth1"]
    - endpoints: ["Seattle:eth2", "Denver:eth1"]
    - endpoints: ["Sunnyvale:eth2", "Los-Angeles:eth1"]
    - endpoints: ["Sunnyvale:eth3", "Denver:eth2"]
    - endpoints: ["Los-Angeles:eth2", "Houston:eth1"]
    - endpoints: ["Denver:eth3", "Kansas-City:eth1"]
    - endpoints: ["Kansas-City:eth2", "Houston:eth2"]
    - endpoints: ["Kansas-City:eth3", "Indianapolis:eth1"]
    - endpoints: ["Houston:eth3", "Atlanta:eth1"]
    - endpoints: ["Indianapolis:eth2", "Atlanta:eth2"]
    - endpoints: ["Indianapolis:eth3", "Chicago:eth1"]
    - endpoints: ["Chicago:eth2", "New-York:eth1"]
    - endpoints: ["Atlanta:eth3", "Washington:eth1"]
    - endpoints: ["Washington:eth2", "New-York:eth2"]
