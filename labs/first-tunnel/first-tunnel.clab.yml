name: 'first-tunnel'
topology:
  defaults:
    kind: linux
    image: frr-te:0.2.0
  nodes:
    'paris':
      binds:
        - daemons:/etc/frr/daemons
        - paris.conf:/etc/frr/frr.conf
    'berlin':
      binds:
        - daemons:/etc/frr/daemons
        - berlin.conf:/etc/frr/frr.conf
    'brussels':
      binds:
        - daemons:/etc/frr/daemons
        - brussels.conf:/etc/frr/frr.conf
  links:
    - endpoints: ["paris:eth1", "berlin:eth1"]
    - endpoints: ["paris:eth2", "brussels:eth1"]
    - endpoints: ["brussels:eth2", "berlin:eth2"]
