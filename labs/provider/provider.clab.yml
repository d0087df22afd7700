name: 'provider'
topology:
  defaults:
    kind: linux
    image: frr-te:0.2.0
  nodes:
    'west':
      binds:
        - edge-daemons:/etc/frr/daemons
        - west.conf:/etc/frr/frr.conf
      exec:
        - ip link add office up type vrf table 1
        - ip link set eth3 master office
        - ip link add trading up type vrf table 2
        - ip link set eth4 master trading
    'near':
      binds:
        - daemons:/etc/frr/daemons
        - near.conf:/etc/frr/frr.conf
    'east':
      binds:
        - edge-daemons:/etc/frr/daemons
        - east.conf:/etc/frr/frr.conf
      exec:
        - ip link add office up type vrf table 1
        - ip link set eth3 master office
        - ip link add trading up type vrf table 2
        - ip link set eth4 master trading
    'fast':
      binds:
        - daemons:/etc/frr/daemons
        - fast.conf:/etc/frr/frr.conf
    'office-west':
      exec:
        - ip address add 192.168.1.2/24 dev eth1
        - ip route add 192.168.0.0/16 via 192.168.1.1
    'trading-west':
      exec:
        - ip address add 192.168.1.2/24 dev eth1
        - ip route add 192.168.0.0/16 via 192.168.1.1
    'office-east':
      exec:
        - ip address add 192.168.3.2/24 dev eth1
        - ip route add 192.168.0.0/16 via 192.168.3.1
    'trading-east':
      exec:
        - ip address add 192.168.3.2/24 dev eth1
        - ip route add 192.168.0.0/16 via 192.168.3.1
  links:
    - endpoints: ["west:eth1", "near:eth1"]
    - endpoints: ["near:eth2", "east:eth1"]
    - endpoints: ["west:eth2", "fast:eth1"]
    - endpoints: ["fast:eth2", "east:eth2"]
    - endpoints: ["west:eth3", "office-west:eth1"]
    - endpoints: ["west:eth4", "trading-west:eth1"]
    - endpoints: ["east:eth3", "office-east:eth1"]
    - endpoints: ["east:eth4", "trading-east:eth1"]
